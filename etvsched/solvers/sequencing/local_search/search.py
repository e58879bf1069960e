"""The local search: from a legal order to a better one, on a repeatable budget of work."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.costs.best_modes import TimedRoute, best_route
from etvsched.solvers.sequencing.costs.ways import TIE
from etvsched.solvers.sequencing.local_search.clocks import Aim
from etvsched.solvers.sequencing.local_search.cooling import Recipe, cool
from etvsched.solvers.sequencing.local_search.crew import Crew
from etvsched.solvers.sequencing.local_search.long_day import search_long_day
from etvsched.solvers.sequencing.local_search.windows import Windows
from etvsched.solvers.sequencing.model import Model

_THRIFT = 0.2  # what a second of driving counts for even where it delays nothing
_FIRST_THINGS_FIRST = 1e12  # no waiting outweighs a change of the objective beyond its noise
_NOISE = 1e-12  # of the objective

# Without times a job may go anywhere, and only cheap arcs count. With them it stays near its place.
_UNTIMED = Recipe(Aim(1.0, 0.0, 0.0, 1.0), 0.03, 0.001, guided=0.6, scanned=0.0, span=500, few=40)
_TIMED = Recipe(Aim(1.0, 0.0, _THRIFT, 1.0), 0.08, 0.004, guided=0.4, scanned=0.6, span=40, few=12)
_PROMPT = replace(_TIMED, aim=Aim(_FIRST_THINGS_FIRST, 1.0, 0.0, 0.0), hot=0.06, cold=0.002)
_FULL_HEAT = 30_000  # work per job. A shorter run starts cooler: it has less time to mend disorder.
_WORK_PER_SECOND = 15e6  # to judge that for a run that the clock ends

_CLASH = 1e-6  # if the relaxed cost flatters a route by this share, real modes get a cold run
_REAL_SHARE = 0.05  # of the work


class Search:
    """Annealing runs on one problem. `reach` prices each kind, to tell cheap arcs from dear.

    `work` may be infinite, to use all the time until the deadline. With times, that search
    uses all `cores`.
    """

    def __init__(self, model: Model, reach: Floats, cores: int = 1) -> None:
        self._model, self._reach, self._cores = model, reach, cores
        self._rng = np.random.default_rng(0)

    def cheaper(
        self, order: Ints, work: float, deadline: Deadline, enough: float = np.inf
    ) -> Iterator[Ints]:
        """Ever better orders, as far as the search can tell. Ends once it has gained `enough`."""
        if not self._model.problem.timed:
            yield from self._cool(order, _UNTIMED, work, deadline, enough)
            return
        if np.isfinite(work):
            relaxed = self._cool(order, _TIMED, work, deadline.part(1 - _REAL_SHARE), enough)
        else:
            recipe, rngs = self._noisy(_TIMED, order), self._rng.spawn(self._cores)
            crew = Crew([Windows(self._model, self._reach, rng, recipe, order) for rng in rngs])
            relaxed = search_long_day(crew, deadline.part(1 - _REAL_SHARE))
        for found in relaxed:
            yield (order := found)
        route = best_route(self._model.problem, order)
        if route.cost > self._relaxed_cost(order) * (1 + _CLASH):
            real = replace(_TIMED, hot=_TIMED.cold, promise=self._promise(order, route))
            yield from self._cool(order, real, _REAL_SHARE * work, deadline, np.inf)

    def prompter(self, order: Ints, work: float, deadline: Deadline) -> Iterator[Ints]:
        """Orders with ever less waiting, and no higher objective. The problem has times."""
        promise = self._promise(order, best_route(self._model.problem, order))
        return self._cool(order, replace(_PROMPT, promise=promise), work, deadline, np.inf)

    def critical_share(self, order: Ints) -> float:
        """Of the jobs: those whose delay would raise the objective."""
        timing, (route, times) = self._model.timing, self._relaxed_times(order)
        costly = np.append(np.flatnonzero(times > timing.latest[route]), len(order))
        waits = np.append(0, np.flatnonzero(times <= timing.ready[route] + TIE))
        busy_since = waits[np.searchsorted(waits, costly, side="right") - 1]
        return float((costly - np.maximum(busy_since, np.append(0, costly[:-1]))).sum()) / len(
            order
        )

    def _cool(
        self, order: Ints, recipe: Recipe, work: float, deadline: Deadline, enough: float
    ) -> Iterator[Ints]:
        expected = work if np.isfinite(work) else deadline.left * _WORK_PER_SECOND
        heat = min(max(expected, 1.0) / (_FULL_HEAT * len(order)), 1.0)
        recipe = replace(self._noisy(recipe, order), hot=heat * recipe.hot, cold=heat * recipe.cold)
        return cool(self._model, self._reach, self._rng, order, recipe, work, deadline, enough)

    def _noisy(self, recipe: Recipe, order: Ints) -> Recipe:
        return replace(recipe, aim=recipe.aim._replace(noise=_NOISE * self._relaxed_cost(order)))

    def _promise(self, order: Ints, route: TimedRoute) -> Floats:
        promise = self._model.timing.due.copy()
        promise[order] = np.maximum(promise[order], route.finishes)
        return promise

    def _relaxed_cost(self, order: Ints) -> float:
        timing, (route, times) = self._model.timing, self._relaxed_times(order)
        tardiness = np.maximum(times - timing.latest[route], 0.0).sum()
        return float(times[-1] + timing.weight * tardiness)

    def _relaxed_times(self, order: Ints) -> tuple[Ints, Floats]:
        """The order with the depot after it, and the time at each anchor."""
        timing, route = self._model.timing, np.append(order, len(order))
        kind = timing.kind[route]
        driven = np.cumsum(timing.cost[np.roll(kind, 1), kind])
        return route, driven + np.maximum.accumulate(np.maximum(timing.ready[route] - driven, 0.0))
