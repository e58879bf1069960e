"""A sequencing problem as an objective over random keys."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.precedence import legalised, links_of
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.costs.labels import timing_of
from etvsched.solvers.sequencing.random_keys.timed import Timed
from etvsched.solvers.sequencing.random_keys.untimed import Untimed
from etvsched.swarm.landscape import Landscape


class SequenceKeys:
    """The objective that a swarm minimises: n keys in [0, 1], which `order_of` decodes."""

    def __init__(self, problem: SequencingProblem) -> None:
        self.bounds = np.zeros(problem.size), np.ones(problem.size)
        self._links = links_of(problem)
        self._arcs = fold(problem)
        self._timing = timing_of(problem, self._arcs) if problem.timed else None

    def landscape(self, sources: int) -> Landscape:
        if self._timing is None:
            return Untimed.build(self._arcs, self._links, sources)
        return Timed.build(self._timing, self._links, sources)

    def order_of(self, keys: Floats) -> Ints:
        return legalised(self._links, np.argsort(keys, kind="stable"))
