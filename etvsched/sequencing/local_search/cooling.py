"""The local search: from a legal order to a better one, on a repeatable budget of work."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.sequencing.costs.best_modes import route_cost
from etvsched.sequencing.costs.labels import scratch_size
from etvsched.sequencing.costs.ways import TIE
from etvsched.sequencing.local_search.annealing import BEST_COST, Walk, anneal
from etvsched.sequencing.local_search.neighbours import neighbours
from etvsched.sequencing.local_search.relaxed_times import Clocks
from etvsched.sequencing.model import Model
from etvsched.sequencing.problem import Problem

REPLAN_WORK = 150_000  # for each new job; a million takes about 50 ms

_FEWEST_STAGES = 8  # of cooling
_MOST_WORK_PER_STAGE = 500_000  # the deadline is checked between stages
_UPHILL_PER_WORK = 1e-6  # per job: the longer the run, the more disorder it has time to mend
_MOST_UPHILL = 0.03
_COOLING_RANGE = 30
# If the relaxed cost flatters a route by this share, a short, cool run on the exact cost follows.
_CLASH = 1e-4
_EXACT_SHARE_OF_WORK = 0.2


def improve(problem: Problem, order: Ints, work: int) -> Ints:
    """A legal order that is no worse than the legal `order`. The clock plays no part."""
    order, model = np.array(order, np.int64), Model(problem)
    found = Search(model, model.arcs.cost.min(axis=0)).run(order, work)
    return found if route_cost(problem, found) < route_cost(problem, order) else order


class Search:
    """Annealing runs on one problem. `reach` prices each kind, to tell cheap arcs from dear."""

    def __init__(self, model: Model, reach: Floats) -> None:
        self._model, self._reach = model, reach
        self._timing = model.timing if model.problem.timed else None
        self._rng = np.random.default_rng(0)

    def run(self, order: Ints, work: int, enough: float = np.inf) -> Ints:
        """The best order met by the deadline. Stops early once it has gained `enough`."""
        span, few = (500, 40) if self._timing is None else (40, 12)
        near = neighbours(self._model.usable_arcs, self._reach, order, span, few, self._rng)
        order = self._anneal(order, near, work, enough, exact=False)
        if self._timing is not None and self._modes_clash(order):
            order = self._anneal(order, near, int(work * _EXACT_SHARE_OF_WORK), enough, exact=True)
        return order

    def _modes_clash(self, order: Ints) -> bool:
        """Whether the relaxed cost flatters the order: its best modes for each aim differ."""
        timing, route = self._model.timing, np.append(order, len(order))
        kind = timing.kind[route]
        driven = np.cumsum(timing.cost[np.roll(kind, 1), kind])
        times = driven + np.maximum.accumulate(np.maximum(timing.ready[route] - driven, 0.0))
        relaxed = times[-1] + timing.weight * np.maximum(times - timing.latest[route], 0.0).sum()
        return route_cost(self._model.problem, order) > relaxed * (1 + _CLASH)

    def _anneal(self, order: Ints, near: Ints, work: int, enough: float, exact: bool) -> Ints:
        model, walk = self._model, self._walk_from(order, exact)
        hot = min(_MOST_UPHILL, _UPHILL_PER_WORK * max(work, 1) / len(order))
        if exact:
            hot /= _COOLING_RANGE
        stages = max(_FEWEST_STAGES, work // _MOST_WORK_PER_STAGE)
        for uphill in np.geomspace(hot, hot / _COOLING_RANGE, stages):
            if model.deadline.passed or -walk.gauges[BEST_COST] >= enough:
                break
            anneal(walk, model.arcs, self._timing, model.links, near, uphill, work // stages)
        return walk.best[1:-1]

    def _walk_from(self, order: Ints, exact: bool) -> Walk:
        jobs, (kind, cost) = len(order), self._model.arcs
        route = np.concatenate([[jobs], order, [jobs]]).astype(np.int64)
        place = np.empty(jobs + 1, np.int64)
        place[route[1:]] = np.arange(1, jobs + 2)
        cold = 3e-3 * np.abs(cost[kind[route[:-1]], kind[route[1:]]]).mean() + TIE
        return Walk(
            route=route,
            place=place,
            trial=route.copy(),
            best=route.copy(),
            clocks=Clocks(np.zeros(jobs + 2), np.ones(jobs + 2), np.full(jobs + 2, jobs + 2)),
            gauges=np.array([0.0, 0.0, cold]),
            random=self._rng.integers(2**63, size=1, dtype=np.uint64),
            scratch=np.empty(scratch_size(jobs) if exact else 0),
        )
