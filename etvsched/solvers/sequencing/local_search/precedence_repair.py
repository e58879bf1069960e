"""Repairs the precedence of a small patched order by or-3opt moves that cost nothing.

The patched assignment often meets its bound, but breaks a few precedence pairs. Equal arcs abound
in a rack, so such moves mostly mend those, in less time than annealing takes to load.
"""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.sequencing.problem_data import ProblemData

_MOST_JOBS = 80  # a step evaluates the cube of this: some 3 ms
_MOST_STEPS = 12  # more mend no more on random days


def repair_precedence(data: ProblemData, order: Ints, noise: float) -> Ints:
    """An order that costs no more than `order`, and breaks fewer pairs if that is easy."""
    if len(order) > _MOST_JOBS:
        return order
    rng = np.random.default_rng(0)
    tour = np.concatenate([[len(order)], order, [len(order)]])
    for _ in range(_MOST_STEPS):
        earlier, later = np.argsort(tour[:-1])[np.array(data.direct_pairs)]
        if (earlier < later).all():
            break
        cuts = np.argwhere(_changes(data, tour) <= noise) + 1
        if len(cuts) == 0:
            break
        cuts = rng.permutation(cuts)[: len(tour) ** 2]  # all swaps are free if all arcs are equal
        broken = (_moved(earlier, cuts) > _moved(later, cuts)).sum(axis=1)
        a, b, c = cuts[broken.argmin()]
        tour[a:c] = np.roll(tour[a:c], a - b)
    return tour[1:-1]


def _changes(data: ProblemData, tour: Ints) -> Floats:
    """(n + 1,) cubed: for arcs i < j < k, the cost of swapping the two segments between them."""
    kind = data.arcs.kind[tour]
    joined = data.arcs.cost[np.ix_(kind[:-1], kind[1:])]  # one arc's tail to another's head
    joined = joined - joined.diagonal()[:, None]
    arcs = np.arange(len(joined))
    ahead = np.where(arcs[:, None] < arcs, joined, np.inf)
    return ahead[:, :, None] + ahead + joined.T[:, None, :]


def _moved(positions: Ints, cuts: Ints) -> Ints:
    """(swaps, positions): where each goes if the segments [a, b) and [b, c) change places."""
    a, b, c = cuts.T[:, :, None]
    shift = np.where(positions < b, c - b, a - b)
    return positions + shift * ((a <= positions) & (positions < c))
