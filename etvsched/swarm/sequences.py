"""A sequencing problem as an objective over sort-mapped keys."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import kernel
from etvsched.sequencing.costs.arcs import fold
from etvsched.sequencing.costs.labels import timing_of
from etvsched.sequencing.precedence import Links, links_of
from etvsched.sequencing.problem import Problem
from etvsched.swarm.landscape import Landscape
from etvsched.swarm.landscapes.route import Route
from etvsched.swarm.landscapes.sort_mapping import decode, sorting_scratch
from etvsched.swarm.landscapes.timed_route import TimedRoute


class SequenceKeys:
    def __init__(self, problem: Problem) -> None:
        self.bounds = np.zeros(problem.size), np.ones(problem.size)
        self._links = links_of(problem)
        self._arcs = fold(problem)
        self._timing = timing_of(problem, self._arcs) if problem.timed else None

    def landscape(self, sources: int) -> Landscape:
        if self._timing is None:
            return Route.build(self._arcs, self._links, sources)
        return TimedRoute.build(self._timing, self._links, sources)

    def order_of(self, keys: Floats) -> Ints:
        order = np.zeros(len(keys), np.int64)
        _decode(self._links, keys, order, sorting_scratch(len(keys)))
        return order


@kernel
def _decode(links: Links, keys: Floats, order: Ints, scratch: Ints) -> None:
    decode(links, keys, order, scratch)
