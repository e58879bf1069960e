"""A simulation with stock: each store gets its gate and its slot when it begins."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.layout import Position
from etvsched.model.rail import TIE_METRES, Assignment, assignments_of
from etvsched.model.state import State
from etvsched.model.task import Task
from etvsched.model.timing.gates import Gates
from etvsched.simulation.arrivals import Arrivals, Backlog
from etvsched.simulation.releases import Releases
from etvsched.solvers.formulation import Formulator, from_state
from etvsched.solvers.slots.banker import Banker
from etvsched.solvers.slots.construction import NearestSlots
from etvsched.solvers.slots.problem import NONE, SlotProblem


class StockArrivals(Arrivals):
    """A policy sees a known task once the `Banker` admits it, and so a store once it has room.

    Until a store begins, it is shown in the slot that it would get if it began now.
    """

    def __init__(self, problem: SlotProblem, releases: Releases) -> None:
        self._problem, self._banker, self._nearest = problem, Banker(problem), NearestSlots(problem)
        self._formulator = Formulator(problem.scenario)
        self.releases = releases
        self._held: list[int] = []  # known, but not admitted
        self._admitted: dict[int, Task] = {}  # and not begun; as last shown
        self._release = list(releases.expected)  # or when a begun task that it follows should end
        self._after: dict[int, list[str]] = {}  # by job, its predecessors that have begun
        self._emptied_by: dict[int, str] = {}  # by slot, its last retrieval
        self._free_from = np.zeros(len(problem.slots))  # when that should end
        self._reached = {etv: problem.reached_by(etv) for etv in problem.rail.etvs}
        self._state = problem.scenario.state  # of the last backlog

    def backlog(self, now: float, state: Callable[[], State]) -> Backlog | None:
        known, came = self.releases.advance_to(now)
        self._held += known
        for job in came:
            self._release[job] = max(self._release[job], self.releases.expected[job])
        held_up = self.releases.held_up({*self._held, *self._admitted})
        self._admit(now, held_up)
        jobs = sorted(
            self._admitted.keys() - held_up, key=lambda job: (self.releases.expected[job], job)
        )
        if not jobs:
            return None
        self._state = state()
        self._show_slots()
        number_of = {job: number for number, job in enumerate(jobs)}
        pairs = [
            (number, number_of[later])
            for job, number in number_of.items()
            for later in self._problem.successors[job]
            if later in number_of
        ]
        problem = self._formulator.problem([self._admitted[job] for job in jobs], pairs)
        problem = replace(problem, release=np.array([self._release[job] for job in jobs]))
        problem = from_state(problem, self._problem.scenario, self._state)
        return Backlog(self._state, jobs, self._release, lambda: problem)

    def place(self, job: int, assignment: Assignment, now: float) -> tuple[Task, Assignment]:
        if self._problem.is_store(job):
            ready = max(self._release[job] - now, 0.0)
            choices = self._best_choices(job, assignment.etv, ready, self._free_from - now)
            self._admitted[job], assignment = next(choices)
        return self._admitted[job], assignment

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        problem, task, after = self._problem, self._admitted.pop(job), self._after.pop(job, [])
        slot = problem.number_of[task.slot]
        if problem.is_store(job):
            self._banker.occupy(job, slot)
            after += [self._emptied_by[slot]] if slot in self._emptied_by else []
        else:
            self._banker.vacate(job)
            self._emptied_by[slot], self._free_from[slot] = task.id, expected_finish
        for later in problem.successors[job]:
            self._release[later] = max(self._release[later], expected_finish)
            self._after.setdefault(later, []).append(task.id)
        return after

    def _admit(self, now: float, held_up: set[int]) -> None:
        """Admit all held tasks that can be. Scarce room goes to the loads known to be due first."""
        problem = self._problem
        held = np.array(self._held, np.int64)
        retrieval = problem.retrieval[problem.stay_of[held]]
        fetched = (retrieval != NONE) & (self.releases.known[retrieval] <= now)
        due = np.minimum(problem.due[held], np.where(fetched, problem.due[retrieval], np.inf))
        self._held = held[np.lexsort((problem.release[held], due))].tolist()
        while admitted := {j for j in self._held if j not in held_up and self._try_to_admit(j)}:
            self._held = [job for job in self._held if job not in admitted]

    def _try_to_admit(self, job: int) -> bool:
        problem, banker = self._problem, self._banker
        if banker.in_degree[job]:
            return False
        if not problem.is_store(job):
            banker.admit(job)
        elif not banker.has_room_for(job) or banker.admit_store(job, self._nearest(job)) == NONE:
            return False
        self._admitted[job] = problem.scenario.tasks[job]
        return True

    def _show_slots(self) -> None:
        """Give each admitted task a provisional slot, as if the ETVs took the stores in turn."""
        problem, banker = self._problem, self._banker
        best: dict[tuple[object, ...], Position] = {}
        shown: dict[int, Position] = {}  # by stay
        for job, task in self._admitted.items():
            stay = problem.stay_of[job]
            if problem.is_store(job):
                turn = len(shown) % problem.rail.size
                key: tuple[object, ...] = banker.type_of(job), task.gates, task.etvs, turn
                key += (problem.scenario.lasting_outages(task),)
                if key not in best:
                    etvs = [*problem.rail.etvs[turn:], *problem.rail.etvs[:turn]]
                    choices = (self._best_choices(job, etv) for etv in etvs)
                    best[key] = next(placed.slot for each in choices for placed, _ in each)
                shown[stay] = best[key]
            slot = shown[stay] if stay in shown else problem.slots[banker.slot_of[stay]]
            if slot != task.slot:
                self._admitted[job] = replace(task, slot=slot)

    def _best_choices(
        self, store: int, etv: int, ready: float = 0.0, free: Floats | None = None
    ) -> Iterator[tuple[Task, Assignment]]:
        """The store's slots and gates for an ETV, by its finish plus the move on to an exit.

        `ready` is its release, and `free` (slots,) when each slot is empty, in seconds from now.
        """
        problem, banker, scenario = self._problem, self._banker, self._problem.scenario
        task = scenario.tasks[store]
        gates = {n: g for n, g in problem.gates_of(store).items() if self._reached[etv][g]}
        if not gates or etv not in (task.etvs or problem.rail.etvs):
            return
        of_type = banker.types.of_slot == banker.type_of(store)
        slots = np.flatnonzero(banker.free & of_type & self._reached[etv][: len(of_type)])
        at_gates: Ints = np.array(list(gates.values()))[:, None]
        picks = at_gates if problem.scenario.loads_at_gate(task) else slots
        _, layer, column = self._state.etvs[etv - 1].position  # anywhere, after giving way
        approach = problem.kinematics.travel(
            problem.layer[picks] - layer, problem.column[picks] - column
        )
        loading = np.maximum(approach, ready)
        if scenario.restricted_gates:
            loading = np.maximum(loading, self._gates_ready(task, list(gates), ready)[:, None])
        if free is not None:
            loading = np.maximum(loading, free[slots])
        costs = loading + problem.travel(at_gates, slots) + self._nearest.to_exit[slots]
        costs += np.maximum(self._pushing(etv, at_gates), self._pushing(etv, slots))
        for _ in range(costs.size):
            gate, slot = np.unravel_index(costs.argmin(), costs.shape)
            placed = replace(task, slot=problem.slots[slots[slot]])
            assignment = Assignment(etv, list(gates)[gate])
            any_will_do = scenario.rules.gates == "optimal" and not scenario.outages
            if any_will_do or assignment in assignments_of(scenario, placed):
                yield placed, assignment
            costs[gate, slot] = np.inf

    def _gates_ready(self, task: Task, names: list[str], ready: float) -> Floats:
        """In how many seconds each gate can take a visit, once the task is released."""
        scenario, now = self._problem.scenario, self._state.time
        gates, seconds = Gates(scenario, self._state), scenario.handling_time(task)
        return np.array([gates.earliest(name, now + ready, seconds) - now for name in names])

    def _pushing(self, etv: int, places: Ints) -> Floats:
        """The seconds that the other ETVs need to make way at these places, and to come back.

        One that has an outage makes way only when that ends.
        """
        separation, columns = self._problem.kinematics.separation, self._problem.column[places]
        seconds, rail = np.zeros(places.shape), self._problem.rail
        for other, (place, _) in enumerate(self._state.etvs, 1):
            if other != etv:
                seconds += 2 * separation[etv - other, columns - place.column].clip(0.0)
        for other, at, begin, end, _ in self._problem.scenario.reservations:
            if at and other != etv and begin <= self._state.time < end:
                apart = (columns - at.column) * np.sign(etv - other) * rail.slot_width
                in_the_way = apart < abs(etv - other) * rail.clearance - TIE_METRES
                seconds += in_the_way * (end - self._state.time)
        return seconds
