"""One annealing run: its candidate lists, and a cooling geometric in the share of uphill moves."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np
from numpy.random import Generator

from etvsched.arrays import Floats, Ints
from etvsched.compiled.launch import launch_compiled
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.local_search.annealing import Status, Workspace, anneal
from etvsched.solvers.sequencing.local_search.neighbourhood import Neighbourhood
from etvsched.solvers.sequencing.local_search.tour_times import TourTimes, Weights
from etvsched.solvers.sequencing.problem_data import ProblemData

_FEWEST_STAGES = 8
_MOST_WORK_PER_STAGE = 500_000  # some 25 ms: the deadline is checked between stages
_STAGES_PER_REPORT = 8
_WORK_PER_JOB_AND_UPDATE = 10_000  # updating the candidate lists then takes under 1% of the time
_COLD_START = 3e-3  # of an arc's cost. Too cold is soon mended, too hot wrecks the tour.
_MARGIN = 30  # positions around those that the objective depends on, to which their jobs may move
_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Parameters:
    """The settings of an annealing run."""

    weights: Weights
    uphill: tuple[float, float]  # the share of moves that go uphill at the start and at the end
    guided: float  # as in `Neighbourhood`
    scanned: float
    span: int  # candidate successors are sought within so many positions
    list_length: int  # of each job's candidate list
    finish_limit: Floats = field(default_factory=lambda: np.empty(0))  # as in `TourTimes`


class Annealer:
    """One annealing run from `order`. The dual values `incoming` (kinds,) rank the arcs."""

    def __init__(
        self, data: ProblemData, incoming: Floats, params: Parameters, order: Ints, rng: Generator
    ) -> None:
        self._data, self._incoming, self._params, self.rng = data, incoming, params, rng
        self._space = new_workspace(order, params.finish_limit)

    @property
    def order(self) -> Ints:
        return self._space.tour[1:-1].copy()

    @property
    def focus(self) -> Ints:
        """The positions where a move can gain: all of them, if waiting counts."""
        times = self._space.times
        matters = (times.slope + times.penalty)[1:] + self._params.weights.waiting > 0
        seen = np.cumsum(np.pad(matters, (_MARGIN + 1, _MARGIN)))
        return 1 + np.flatnonzero(seen[2 * _MARGIN + 1 :] > seen[: len(matters)])

    def update_candidates(self) -> None:
        arcs, span, length = self._data.usable_arcs, self._params.span, self._params.list_length
        self._candidates = candidate_lists(arcs, self._incoming, self.order, span, length, self.rng)

    def cool(self, work: float, deadline: Deadline, enough: float) -> Iterator[Ints]:
        """Yield the best order now and then, and at the end. Stops once it has gained `enough`.

        If `work` does not fit the time, the schedule follows the clock and still ends cold.
        """
        space, (kind, cost), (first, last) = self._space, self._data.arcs, self._params.uphill
        mean_arc = np.abs(cost[kind[space.tour[:-1]], kind[space.tour[1:]]]).mean()
        status, reported = Status(float(_COLD_START * mean_arc) or 1.0, 0.0, 0.0), 0.0
        stage_work = int(min(work / _FEWEST_STAGES, _MOST_WORK_PER_STAGE)) + 1
        stages_per_update = 1 + _WORK_PER_JOB_AND_UPDATE * self._data.problem.size // stage_work
        for stage, progress in enumerate(_progress(work / stage_work, deadline)):
            if stage % stages_per_update == 0:
                self.update_candidates()
            uphill = first * (last / first) ** progress
            status = self._run(space, self.focus, status, uphill, stage_work)
            if status.gained >= enough:
                break
            if (stage + 1) % _STAGES_PER_REPORT == 0 and status.gained > reported:
                reported = status.gained
                yield space.best[1:-1].copy()
        if status.gained > reported:
            yield space.best[1:-1]

    def _run(
        self, space: Workspace, focus: Ints, start: Status, uphill: float, work: int
    ) -> Status:
        data, params, key = self._data, self._params, self.rng.integers(2**64, dtype=np.uint64)
        moves = Neighbourhood(focus, self._candidates, params.guided, params.scanned, key)
        problem = data.arcs, data.links, data.timing if data.problem.timed else None
        return launch_compiled(anneal, space, start, *problem, params.weights, moves, uphill, work)


def _progress(stages: float, deadline: Deadline) -> Iterator[float]:
    """From 0 to 1, by the count of stages until the clock overtakes it, and then by the clock."""
    deadline = deadline.part(1.0)  # the time that others have used is not this run's
    for stage in count():
        if deadline.passed or stage >= stages:
            return
        if stage > 0 and deadline.share_used > stage / stages:
            break
        yield min(stage / max(stages - 1, 1), 1.0)
    while not deadline.passed:
        yield deadline.share_used


def new_workspace(order: Ints, finish_limit: Floats) -> Workspace:
    """A workspace that starts from `order`. Its times are not yet set."""
    jobs = len(order)
    tour = np.concatenate([[jobs], order, [jobs]]).astype(np.int64)
    place = np.empty(jobs + 1, np.int64)
    place[tour[1:]] = np.arange(1, jobs + 2)
    time, penalty, slope = np.zeros(jobs + 2), np.zeros(jobs + 2), np.ones(jobs + 2)
    times = TourTimes(time, penalty, slope, np.full(jobs + 2, jobs + 2), finish_limit)
    return Workspace(tour, place, tour.copy(), tour.copy(), times)


def candidate_lists(
    arcs: Arcs, incoming: Floats, order: Ints, span: int, length: int, rng: np.random.Generator
) -> Ints:
    """(n + 1, `length` or less): the best successors within `span` positions, best first.

    Arcs are compared by reduced cost, under the dual values `incoming`.
    """
    ring = np.append(order, len(order))
    kind = arcs.kind[ring]
    # Shuffled, so that among equal costs the nearest steps do not always win.
    offsets = rng.permutation(np.unique(np.arange(-span, span + 1) % len(ring))[1:])
    length = min(length, len(offsets))
    lists = np.empty((len(ring), length), np.int64)
    chunks = 1 + len(ring) * len(offsets) // _CELLS_AT_ONCE
    for here in np.array_split(np.arange(len(ring)), chunks):
        there = (here[:, None] + offsets) % len(ring)
        costs = arcs.cost[kind[here, None], kind[there]] - incoming[kind[there]]
        # With the column in its low bits, a plain sort is both quick and repeatable.
        keys = (costs - costs.min(axis=1, keepdims=True)).astype(np.float32).view(np.int32)
        ranked = np.sort(keys.astype(np.int64) << 32 | np.arange(len(offsets)), axis=1)
        lists[ring[here]] = ring[np.take_along_axis(there, ranked[:, :length] & 0xFFFFFFFF, axis=1)]
    return lists
