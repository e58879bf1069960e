"""Annealing at a fixed temperature, in one window of a long tour with release or due times.

Amid a backlog every move shifts hundreds of later jobs. Within a window it shifts some fifty, and
the rest of the day is only a marginal cost for each second of delay.

Arcs are discounted in step with the temperature. A hot tour has more travel and falls behind, so it
would otherwise choose its tardy jobs for a heavier day than the real one.
"""

import math

import numpy as np
from numpy.random import Generator

from etvsched.arrays import Floats, Ints
from etvsched.solvers.sequencing.local_search.annealing import Status, Workspace
from etvsched.solvers.sequencing.local_search.cooling import Annealer, Parameters, new_workspace
from etvsched.solvers.sequencing.local_search.tour_times import TourTimes
from etvsched.solvers.sequencing.problem_data import ProblemData

# Temperatures are multiples of the *spread*: the mean reduced cost of an arc to a random job.
# They were read off generated days at the ETV's capacity, as were the other numbers here.
HOT = 0.37  # the tour loses all trace of its start
COLD = 0.04  # it hardly changes any more
_TRAVEL_PER_DEGREE = 0.6  # extra travel for each job, per second of temperature above COLD
# A window is wider than the jobs that are moved, to have room for them, and to see the deadlines
# that a delay would break next, which a marginal cost does not.
_MARGIN_BEFORE, _MARGIN_AFTER = 10, 35
_SAMPLED_JOBS = 200  # for the spread


class WindowAnnealer(Annealer):
    """Anneals its tour a window at a time. Temperatures are relative: see `HOT`."""

    def __init__(
        self, data: ProblemData, incoming: Floats, params: Parameters, order: Ints, rng: Generator
    ) -> None:
        super().__init__(data, incoming, params, order, rng)
        kinds = data.arcs.kind[rng.choice(order, _SAMPLED_JOBS)]
        margins = data.arcs.cost[np.ix_(kinds, kinds)] - incoming[kinds]
        self._spread = float((margins - margins.min(axis=1, keepdims=True)).mean())
        self.update_candidates()
        self.retime()

    @property
    def cost(self) -> float:
        """The relaxed cost when the tour was last timed."""
        times = self._space.times
        return float(times.time[-1] + times.penalty.sum())

    def delay_costs(self, positions: Ints) -> Floats:
        """What a second's delay costs at each of the positions."""
        return self._space.times.slope[positions] + self._params.weights.travel

    def restart_from(self, order: Ints) -> None:
        self._space = new_workspace(order, np.empty(0))
        self.retime()

    def retime(self, temperature: float = 0.0) -> None:
        """Time the whole tour, which sets the marginal cost of delay behind each window."""
        self._anneal(self._space, np.arange(0), temperature, 0)

    def anneal(self, begin: int, end: int, temperature: float, work_per_job: int) -> None:
        """Move the jobs from position `begin` up to `end`."""
        space = self._space
        window = np.s_[max(begin - _MARGIN_BEFORE, 0) : end + _MARGIN_AFTER]
        tour, (time, penalty, slope, waits, no_limit, _) = space.tour[window], space.times
        times = TourTimes(time[window], penalty[window], slope[window], waits[window], no_limit)
        times.next_wait[-1] = len(tour)
        inside = Workspace(tour, space.place - window.start, space.best, space.spare, times)
        focus = np.arange(max(begin - window.start, 1), min(end - window.start, len(tour)))
        self._anneal(inside, focus, temperature, work_per_job)
        space.place[tour[1:-1]] = window.start + np.arange(1, len(tour) - 1)

    def _anneal(self, space: Workspace, focus: Ints, temperature: float, work_per_job: int) -> None:
        arc_discount = _TRAVEL_PER_DEGREE * self._spread * max(temperature - COLD, 0.0)
        space = space._replace(times=space.times._replace(arc_discount=arc_discount))
        # No best tour is kept, since a window's costs are only estimates.
        start = Status(temperature * self._spread, above_best=math.inf, gained=0.0)
        self._run(space, focus, start, 0.0, work_per_job * len(focus))
