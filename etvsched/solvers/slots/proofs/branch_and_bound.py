"""Depth-first branch and bound over the order, gates and slots of one ETV with few tasks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from etvsched.model.route import Route
from etvsched.solvers.incumbent import Cost
from etvsched.solvers.slots.construction import route_of
from etvsched.solvers.slots.problem import NONE, LoadedMove, SlotProblem
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.occupancy import Occupancy

_TIE = Cost(1e-6, 1e-6)  # s
MOST_TASKS = 14
_MOST_STATES = 300_000  # remembered; about 100 MB


class _Label(NamedTuple):
    """The seconds that a partial schedule has run up. Equal states are compared by it."""

    clock: float
    tardiness: float  # weighted
    wait: float


class _Branch(NamedTuple):
    slot: int
    ends_at: int  # a place
    loading: float  # when that starts
    finish: float


class BranchAndBound:
    """Exhausting `nodes` lowers `upper_bound` to the optimum. The caller may lower it too.

    A node yields its route if that is a new best, and else None. The wait counts if `for_wait`.
    From a `moment` after the start it is a relaxation, and yields no route: tasks that can start
    earlier are left out, the ETV starts anywhere, and the loads that they store lie anywhere.
    """

    def __init__(
        self, problem: SlotProblem, bound: Bound, upper_bound: Cost, moment: float, for_wait: bool
    ) -> None:
        self._problem, self.upper_bound, self._for_wait = problem, upper_bound, for_wait
        self._is_relaxed = moment > problem.start_time
        counts = bound.earliest >= moment
        tasks = sorted(np.flatnonzero(counts).tolist(), key=problem.release.item)
        self._occupancy = Occupancy(problem, counts)
        self._moves = {task: LoadedMove.of(problem, task) for task in tasks}
        every = np.arange(len(problem.slots))
        self._times = {task: move.times(problem, every) for task, move in self._moves.items()}
        self._least: list[float] = bound.durations.tolist()
        self._release, self._due = problem.release.tolist(), problem.due.tolist()
        self._weight = problem.penalties.least_rate_after(problem.due)
        self._predecessors = list(map(set, problem.scenario.predecessors))
        self._seen: dict[tuple[object, ...], list[_Label]] = {}
        here = NONE if self._is_relaxed else int(problem.starts[0])
        self.nodes = self._search(tasks, here, _Label(moment, 0.0, 0.0))

    def _search(self, left: list[int], here: int, at: _Label) -> Iterator[Route | None]:
        if not left:
            self.upper_bound = Cost(at.clock + at.tardiness, at.wait)
            order, slots = self._occupancy.order, self._occupancy.slot_of
            yield None if self._is_relaxed else route_of(self._problem, order, slots)
            return
        yield None
        if self._prunable(left, at) or self._dominated(left, here, at):
            return
        for task in [task for task in left if self._predecessors[task].isdisjoint(left)]:
            rest = [other for other in left if other != task]
            for branch in self._branches(task, here, at.clock):
                tardiness = at.tardiness + self._weight * max(branch.finish - self._due[task], 0.0)
                wait = at.wait + (branch.loading - self._release[task]) * self._for_wait
                if self._prunable(rest, _Label(branch.finish, tardiness, at.wait)):
                    break  # the other branches finish later still
                label = _Label(branch.finish, tardiness, wait)
                if wait == at.wait or not self._prunable(rest, label):
                    yield from self._do(task, branch, rest, label)

    def _do(
        self, task: int, branch: _Branch, rest: list[int], label: _Label
    ) -> Iterator[Route | None]:
        retrieval = self._problem.retrieval[self._problem.stay_of[task]]
        least_before = self._least[retrieval]
        if retrieval != NONE:
            self._least[retrieval] = float(self._times[retrieval][:, branch.slot].min())
        with self._occupancy.after(task, branch.slot, branch.finish):
            yield from self._search(rest, branch.ends_at, label)
        self._least[retrieval] = least_before

    def _branches(self, task: int, here: int, clock: float) -> Iterator[_Branch]:
        """Each slot that the task may use with each of its gates, the soonest finish first."""
        move, (slots, delays) = self._moves[task], self._occupancy.open_to(task)
        gates = np.array(move.gates)[:, None]
        picks, drops = np.broadcast_arrays(*((gates, slots) if move.from_gate else (slots, gates)))
        empty = np.zeros(picks.shape) if here == NONE else self._problem.travel(here, picks)
        loading = np.maximum(clock + empty + delays, self._release[task])
        finish = loading + self._times[task][:, slots]
        promising = np.flatnonzero(finish <= self.upper_bound.objective + _TIE.objective)
        for branch in promising[np.argsort(finish.flat[promising], kind="stable")]:
            slot, end = int(slots[branch % len(slots)]), int(drops.flat[branch])
            yield _Branch(slot, end, loading.item(branch), finish.item(branch))

    def _prunable(self, left: list[int], at: _Label) -> bool:
        """Whether no gain is possible even with no empty moves. `left` is sorted by release."""
        end, alone, wait = at.clock, 0.0, at.wait
        for task in left:
            release, least = self._release[task], self._least[task]
            end = max(end, release) + least
            alone += max(max(at.clock, release) + least - self._due[task], 0.0)
            wait += max(at.clock - release, 0.0)
        objective = (
            end + at.tardiness + self._weight * max(alone, self._spt_tardiness(left, at.clock))
        )
        return not Cost(objective, wait if self._for_wait else np.inf).beats(self.upper_bound, _TIE)

    def _spt_tardiness(self, left: list[int], clock: float) -> float:
        """A bound: the finishes in shortest processing time order, against sorted due times."""
        owed = [task for task in left if self._due[task] < np.inf]
        if len(owed) < 2:
            return 0.0
        clock, tardiness = max(clock, self._release[owed[0]]), 0.0
        dues, lengths = sorted(self._due[t] for t in owed), sorted(self._least[t] for t in owed)
        for due, length in zip(dues, lengths, strict=True):
            clock += length
            tardiness += max(clock - due, 0.0)
        return tardiness

    def _dominated(self, left: list[int], here: int, at: _Label) -> bool:
        """Whether an earlier node reached the same state with a label that is nowhere worse."""
        point = self._problem.layer.item(here), self._problem.column.item(here)
        state = tuple(left), point, self._occupancy.key()
        labels = self._seen.get(state, [])
        if any(all(a <= b for a, b in zip(label, at, strict=True)) for label in labels):
            return True
        if len(self._seen) < _MOST_STATES:
            self._seen[state] = [*labels, at]
        return False
