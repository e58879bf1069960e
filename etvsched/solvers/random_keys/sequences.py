"""A sequencing problem as an objective over sort-mapped keys."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.precedence import legalised, links_of
from etvsched.solvers.random_keys.route import Route
from etvsched.solvers.random_keys.timed_route import TimedRoute
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.costs.labels import timing_of
from etvsched.swarm.landscape import Landscape


class SequenceKeys:
    def __init__(self, problem: SequencingProblem) -> None:
        self.bounds = np.zeros(problem.size), np.ones(problem.size)
        self._links = links_of(problem)
        self._arcs = fold(problem)
        self._timing = timing_of(problem, self._arcs) if problem.timed else None

    def landscape(self, sources: int) -> Landscape:
        if self._timing is None:
            return Route.build(self._arcs, self._links, sources)
        return TimedRoute.build(self._timing, self._links, sources)

    def order_of(self, keys: Floats) -> Ints:
        return legalised(self._links, np.argsort(keys, kind="stable"))
