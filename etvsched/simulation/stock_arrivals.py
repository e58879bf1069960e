"""A simulation with stock: each store gets its gate and its slot when it begins."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.layout import Position
from etvsched.model.rail import Assignment, assignments_of
from etvsched.model.state import State
from etvsched.model.task import Task
from etvsched.simulation.arrivals import Arrivals, Backlog, known_times
from etvsched.solvers.formulation import Formulator, kinematics_of, starts_of
from etvsched.solvers.slots.ledger import Ledger
from etvsched.solvers.slots.nearest import Ranking
from etvsched.solvers.slots.rack import NONE, Rack


class StockArrivals(Arrivals):
    """A policy sees a known task once the ledger has admitted it, and so a store once it has room.

    Until a store begins, it is shown in the slot that it would get if it began now.
    """

    def __init__(self, rack: Rack, notice: float) -> None:
        self._rack, self._ledger, self._ranking = rack, Ledger(rack), Ranking(rack)
        self._formulator = Formulator(rack.scenario)
        self.known = known_times(rack, notice)
        self._unheard: list[int] = np.argsort(self.known, kind="stable")[::-1].tolist()
        self._held: list[int] = []  # known, but not admitted
        self._admitted: dict[int, Task] = {}  # and not begun; as last shown
        self._release = rack.release.copy()  # or when a begun task that it follows should end
        self._after: dict[int, list[str]] = {}
        self._emptied_by: dict[int, str] = {}  # by slot
        self._free_from = np.zeros(len(rack.slots))
        self._reached = {etv: rack.reached_by(etv) for etv in rack.rail.etvs}
        self._kinematics = kinematics_of(rack.scenario)
        self._places: Sequence[Position] = ()  # of the ETVs, once they have done what they began

    def backlog(self, state: State) -> Backlog | None:
        now = state.time
        while self._unheard and self.known[self._unheard[-1]] <= now:
            self._held.append(self._unheard.pop())
        self._admit(now)
        if not self._admitted:
            return None
        self._places = [etv.position for etv in state.etvs]
        self._show_slots()
        jobs = sorted(self._admitted, key=lambda job: (self._rack.release[job], job))
        number_of = {job: number for number, job in enumerate(jobs)}
        pairs = [
            (number, number_of[later])
            for job, number in number_of.items()
            for later in self._rack.followers[job]
            if later in number_of
        ]
        problem = self._formulator.problem([self._admitted[job] for job in jobs], pairs)
        return Backlog(
            replace(problem, release=self._release[jobs], starts=starts_of(state)), np.array(jobs)
        )

    def place(self, job: int, assignment: Assignment, now: float) -> tuple[Task, Assignment]:
        rack, task = self._rack, self._admitted[job]
        if rack.is_store(job):
            ready = max(self._release[job] - now, 0.0)
            task, assignment = next(
                self._best_choices(job, assignment.etv, ready, self._free_from - now)
            )
            self._admitted[job] = task
        return task, assignment

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        rack, task, after = self._rack, self._admitted.pop(job), self._after.pop(job, [])
        slot = rack.number_of[task.slot]
        if rack.is_store(job):
            self._ledger.put(job, slot)
            after += [self._emptied_by[slot]] if slot in self._emptied_by else []
        else:
            self._ledger.vacate(job)
            self._emptied_by[slot], self._free_from[slot] = task.id, expected_finish
        for later in rack.followers[job]:
            self._release[later] = max(self._release[later], expected_finish)
            self._after.setdefault(later, []).append(task.id)
        return after

    def _admit(self, now: float) -> None:
        """Where room is short, it goes to the loads that are known to be due first."""
        rack, ledger = self._rack, self._ledger
        held = np.array(self._held, np.int64)
        retrieval = rack.retrieval[rack.stay_of[held]]
        fetched = (retrieval != NONE) & (self.known[retrieval] <= now)
        due = np.minimum(rack.due[held], np.where(fetched, rack.due[retrieval], np.inf))
        self._held = held[np.lexsort((rack.release[held], due))].tolist()
        while admitted := {
            job for job in self._held if not ledger.blockers[job] and self._try(job)
        }:
            self._held = [job for job in self._held if job not in admitted]

    def _try(self, job: int) -> bool:
        rack, ledger = self._rack, self._ledger
        if not rack.is_store(job):
            ledger.admit_retrieval(job)
        elif not ledger.has_room_for(job) or ledger.admit_store(job, self._ranking(job)) == NONE:
            return False
        self._admitted[job] = rack.scenario.tasks[job]
        return True

    def _show_slots(self) -> None:
        """The stores are dealt to the ETVs in turn. A store is admitted before its retrieval."""
        rack, ledger = self._rack, self._ledger
        best: dict[tuple[object, ...], Position] = {}
        shown: dict[int, Position] = {}  # by stay
        for job, task in self._admitted.items():
            stay = rack.stay_of[job]
            if rack.is_store(job):
                turn = len(shown) % rack.rail.size
                key = ledger.pool_of(job), task.gates, task.etvs, turn
                if key not in best:
                    etvs = [*rack.rail.etvs[turn:], *rack.rail.etvs[:turn]]
                    choices = (self._best_choices(job, etv) for etv in etvs)
                    best[key] = next(placed.slot for each in choices for placed, _ in each)
                shown[stay] = best[key]
            slot = shown[stay] if stay in shown else rack.slots[ledger.slot_of[stay]]
            if slot != task.slot:
                self._admitted[job] = replace(task, slot=slot)

    def _best_choices(
        self, store: int, etv: int, ready: float = 0.0, free: Floats | None = None
    ) -> Iterator[tuple[Task, Assignment]]:
        """By when the store would end, plus the way on to an exit. Times count from now."""
        rack, ledger, task = self._rack, self._ledger, self._rack.scenario.tasks[store]
        gates = {n: g for n, g in rack.gates_of(store).items() if self._reached[etv][g]}
        if not gates or etv not in (task.etvs or rack.rail.etvs):
            return
        in_pool = ledger.pools.of_slot == ledger.pool_of(store)
        slots = np.flatnonzero(ledger.free & in_pool & self._reached[etv][: len(in_pool)])
        at_gates: Ints = np.array(list(gates.values()))[:, None]
        picks = at_gates if rack.scenario.loads_at_gate(task) else slots
        _, layer, column = self._places[etv - 1]  # anywhere, after giving way
        approach = self._kinematics.travel(rack.layer[picks] - layer, rack.column[picks] - column)
        loading = np.maximum(approach, ready)
        if free is not None:
            loading = np.maximum(loading, free[slots])
        costs = loading + rack.travel(at_gates, slots) + self._ranking.to_exit[slots]
        costs += np.maximum(self._pushing(etv, at_gates), self._pushing(etv, slots))
        for _ in range(costs.size):
            gate, slot = np.unravel_index(costs.argmin(), costs.shape)
            placed, assignment = (
                replace(task, slot=rack.slots[slots[slot]]),
                Assignment(etv, list(gates)[gate]),
            )
            if rack.scenario.rules.gates == "optimal" or assignment in assignments_of(
                rack.scenario, placed
            ):
                yield placed, assignment
            costs[gate, slot] = np.inf

    def _pushing(self, etv: int, places: Ints) -> Floats:
        """What it costs the others to make way for the ETV at these places, and to come back."""
        columns, seconds = self._rack.column[places], np.zeros(places.shape)
        for other, place in enumerate(self._places, 1):
            if other != etv:
                seconds += 2 * self._kinematics.separation[
                    etv - other, columns - place.column
                ].clip(0.0)
        return seconds
