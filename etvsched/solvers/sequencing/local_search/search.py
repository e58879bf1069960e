"""The local search: simulated annealing from an order to better ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.costs.best_modes import evaluate_order, route_cost
from etvsched.solvers.sequencing.costs.mode_table import TIE
from etvsched.solvers.sequencing.local_search.cooling import Annealer, Parameters
from etvsched.solvers.sequencing.local_search.long_day import search_long_day
from etvsched.solvers.sequencing.local_search.tour_times import Weights
from etvsched.solvers.sequencing.local_search.windows import WindowAnnealer
from etvsched.solvers.sequencing.problem_data import ProblemData

_TRAVEL_WEIGHT = 0.2  # of a second of travel, even where it delays nothing
_OBJECTIVE_FIRST = 1e12  # no waiting outweighs a change of the objective beyond its noise
_NOISE = 1e-12  # of the objective

# Without times a job may go anywhere, and only cheap arcs count. With them it stays near its place.
_COST, _COST_AND_TRAVEL = Weights(1.0, 0.0, 0.0, 1.0), Weights(1.0, 0.0, _TRAVEL_WEIGHT, 1.0)
_UNTIMED = Parameters(_COST, (0.03, 0.001), guided=0.6, scanned=0.0, span=500, list_length=40)
_TIMED = Parameters(_COST_AND_TRAVEL, (0.08, 0.004), 0.4, scanned=0.6, span=40, list_length=12)
_WAITING = replace(_TIMED, weights=Weights(_OBJECTIVE_FIRST, 1.0, 0.0, 0.0), uphill=(0.06, 0.002))
_REAL_MODES = replace(_TIMED, uphill=(_TIMED.uphill[1],) * 2)
_FULL_RUN = 30_000  # work per job. A shorter run starts cooler: it has less time to mend disorder.
_WORK_PER_SECOND = 15e6  # to estimate the work of a run that the clock ends

_RELAXATION_ERROR = 1e-6  # if the relaxed cost is too low by this share, real modes get a cold run
_REAL_SHARE = 0.05  # of the work


class LocalSearch:
    """Annealing runs on one problem. The dual values `incoming` (kinds,) rank the arcs.

    `work` is about the number of moves tried. It may be infinite, to use all the time until the
    deadline. With release or due times, such a run uses all `cores`.
    """

    def __init__(self, data: ProblemData, incoming: Floats, cores: int = 1) -> None:
        self._data, self._incoming, self._cores = data, incoming, cores
        self._rng = np.random.default_rng(0)

    def reduce_cost(
        self, order: Ints, work: float, deadline: Deadline, enough: float = np.inf
    ) -> Iterator[Ints]:
        """Yield orders whose estimated objective improves. Ends once it has gained `enough`."""
        if not self._data.problem.timed:
            yield from self._cool(order, _UNTIMED, work, deadline, enough)
            return
        if np.isfinite(work):
            relaxed = self._cool(order, _TIMED, work, deadline.part(1 - _REAL_SHARE), enough)
        else:
            start = self._data, self._incoming, self._with_noise(_TIMED, order), order
            annealers = [WindowAnnealer(*start, rng) for rng in self._rng.spawn(self._cores)]
            relaxed = search_long_day(annealers, deadline.part(1 - _REAL_SHARE))
        for found in relaxed:
            yield (order := found)
        cost = route_cost(self._data.problem, order)
        if cost > self._relaxed_cost(order) * (1 + _RELAXATION_ERROR):
            params = self._with_real_modes(_REAL_MODES, order)
            yield from self._cool(order, params, _REAL_SHARE * work, deadline, np.inf)

    def reduce_wait(self, order: Ints, work: float, deadline: Deadline) -> Iterator[Ints]:
        """Yield orders with ever less waiting and no higher objective. The problem has times."""
        return self._cool(order, self._with_real_modes(_WAITING, order), work, deadline, np.inf)

    def critical_share(self, order: Ints) -> float:
        """The share of the jobs whose delay would raise the objective."""
        timing, (tour, times) = self._data.timing, self._relaxed_times(order)
        costly = np.append(np.flatnonzero(times > timing.latest[tour]), len(order))
        waits = np.append(0, np.flatnonzero(times <= timing.ready[tour] + TIE))
        busy_since = waits[np.searchsorted(waits, costly, side="right") - 1]
        critical = costly - np.maximum(busy_since, np.append(0, costly[:-1]))
        return float(critical.sum()) / len(order)

    def _cool(
        self, order: Ints, params: Parameters, work: float, deadline: Deadline, enough: float
    ) -> Iterator[Ints]:
        expected = work if np.isfinite(work) else deadline.left * _WORK_PER_SECOND
        scale = min(max(expected, 1.0) / (_FULL_RUN * len(order)), 1.0)
        first, last = params.uphill
        params = replace(self._with_noise(params, order), uphill=(scale * first, scale * last))
        annealer = Annealer(self._data, self._incoming, params, order, self._rng)
        return annealer.cool(work, deadline, enough)

    def _with_noise(self, params: Parameters, order: Ints) -> Parameters:
        noise = _NOISE * self._relaxed_cost(order)
        return replace(params, weights=params.weights._replace(noise=noise))

    def _with_real_modes(self, params: Parameters, order: Ints) -> Parameters:
        limit = self._data.timing.due.copy()
        limit[order] = np.maximum(limit[order], evaluate_order(self._data.problem, order).finishes)
        return replace(params, finish_limit=limit)

    def _relaxed_cost(self, order: Ints) -> float:
        timing, (tour, times) = self._data.timing, self._relaxed_times(order)
        tardiness = np.maximum(times - timing.latest[tour], 0.0).sum()
        return float(times[-1] + timing.weight * tardiness)

    def _relaxed_times(self, order: Ints) -> tuple[Ints, Floats]:
        """The order with the depot after it, and the time at each anchor."""
        timing, tour = self._data.timing, np.append(order, len(order))
        kind = timing.kind[tour]
        driven = np.cumsum(timing.cost[np.roll(kind, 1), kind])
        return tour, driven + np.maximum.accumulate(np.maximum(timing.ready[tour] - driven, 0.0))
