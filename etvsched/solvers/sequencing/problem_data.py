"""The tables that the solver derives from a problem."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.precedence import Links, ancestor_sets, links_of
from etvsched.solvers.sequencing.costs.arcs import Arcs, fold
from etvsched.solvers.sequencing.costs.labels import Timing, timing_of
from etvsched.solvers.sequencing.scale import whole_numbers

MOST_DENSE = 1000  # jobs up to which a matrix over pairs of jobs is cheap


@dataclass(frozen=True, eq=False)
class ProblemData:
    """A problem with its derived tables. Each is computed on first use, within `deadline`."""

    problem: SequencingProblem
    deadline: Deadline = NEVER

    @cached_property
    def arcs(self) -> Arcs:
        return fold(self.problem, self.deadline)

    @cached_property
    def links(self) -> Links:
        return links_of(self.problem)

    @cached_property
    def direct_pairs(self) -> tuple[Ints, Ints]:
        """The earlier and the later job of each of `links`."""
        counts = np.diff(self.links.first_after)
        return np.repeat(np.arange(self.problem.size), counts), self.links.after

    @cached_property
    def timing(self) -> Timing:
        return timing_of(self.problem, self.arcs)

    @cached_property
    def whole_numbers(self) -> bool:
        return whole_numbers(self.problem)

    @cached_property
    def may_follow(self) -> NDArray[np.bool_]:
        """(n + 1, n + 1): whether the precedence lets job b come directly after job a."""
        jobs = self.problem.size
        ancestors = ancestor_sets(self.problem)
        packed = b"".join(bits.to_bytes(jobs // 8 + 1, "little") for bits in ancestors)
        rows = np.frombuffer(packed, np.uint8).reshape(jobs, -1)
        follows = np.unpackbits(rows, axis=1, count=jobs, bitorder="little").astype(bool)
        allowed = np.ones((jobs + 1, jobs + 1), bool)
        allowed[:jobs, :jobs] = ~(follows | follows.T)
        allowed[self.direct_pairs] = True
        allowed[jobs, :jobs] = ~follows.any(axis=1)
        allowed[:jobs, jobs] = ~follows.any(axis=0)
        np.fill_diagonal(allowed, False)
        return allowed

    @cached_property
    def usable_arcs(self) -> Arcs:
        """`arcs`, with an infinite cost where no legal route can go."""
        kind, cost = self.arcs
        if len(self.problem.precedence) == 0 or self.problem.size > MOST_DENSE:
            return self.arcs
        here, there = np.nonzero(self.may_follow)
        usable = np.zeros(cost.shape, bool)
        usable[kind[here], kind[there]] = True
        return Arcs(kind, np.where(usable, cost, np.inf))
