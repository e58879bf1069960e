"""The local search: from a legal order to a better one, on a repeatable budget of work."""

import numpy as np

from etvsched.compiled import Floats, Ints
from etvsched.sequencing.annealing import BEST_COST, Style, Walk, anneal
from etvsched.sequencing.clocks import Clocks
from etvsched.sequencing.deadline import Deadline
from etvsched.sequencing.model import Model
from etvsched.sequencing.modes import route_cost
from etvsched.sequencing.neighbours import neighbours
from etvsched.sequencing.problem import Problem
from etvsched.sequencing.timing import scratch_size
from etvsched.sequencing.ways import TIE

REPLAN_WORK = 150_000

_STAGES = 8  # steps of cooling, at least
_MOST_CHUNK = 500_000


def improve(problem: Problem, order: Ints, work: int) -> Ints:
    """A legal order that is no worse than the legal `order`. The clock plays no part."""
    order, model = np.array(order, np.int64), Model(problem)
    found = Search(model, model.arcs.cost.min(axis=0), Deadline()).run(order, work)
    return found if route_cost(problem, found) < route_cost(problem, order) else order


class Search:
    """Annealing runs on one problem. `reach` prices each kind, to tell cheap arcs from dear."""

    def __init__(self, model: Model, reach: Floats, deadline: Deadline) -> None:
        self._model, self._reach, self._deadline = model, reach, deadline
        self._timed = model.problem.timed
        self._rng = np.random.default_rng(0)

    def run(self, order: Ints, work: int, enough: float = np.inf) -> Ints:
        """The best order met, by the relaxed cost. Stops once it gains `enough`."""
        model, jobs = self._model, len(order)
        span, few, guided = (40, 12, 0.4) if self._timed else (500, 40, 0.6)
        near = neighbours(model.usable_arcs, self._reach, order, span, few, self._rng)
        route = np.concatenate([[jobs], order, [jobs]]).astype(np.int64)
        place = np.empty(jobs + 1, np.int64)
        place[route[1:]] = np.arange(1, jobs + 2)
        clocks = Clocks(np.zeros(jobs + 2), np.ones(jobs + 2), np.full(jobs + 2, jobs + 2))
        kind, cost = model.arcs
        hot = min(3e-2, 1e-6 * max(work, 1) / jobs)
        mean_arc = np.abs(cost[kind[route[:-1]], kind[route[1:]]]).mean()
        gauges = np.array([0.0, 0.0, 3e-3 * mean_arc + TIE])
        random = self._rng.integers(2**63, size=1, dtype=np.uint64)
        scratch = np.empty(scratch_size(jobs))
        walk = Walk(route, place, route.copy(), route.copy(), clocks, gauges, random, scratch)
        style = Style(self._timed, False, guided, 0.2)
        stages = max(_STAGES, work // _MOST_CHUNK)
        for uphill in np.geomspace(hot, hot / 30, stages):
            if self._deadline.passed or -gauges[BEST_COST] >= enough:
                break
            anneal(walk, model.timing, model.links, near, style, 1, uphill, work // stages)
        return walk.best[1:-1]
