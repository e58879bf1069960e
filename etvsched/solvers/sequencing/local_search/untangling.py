"""Mends the precedence of a small patched route for free, where it can.

The patched assignment often meets its bound, but breaks a few pairs. Equal arcs abound in a rack,
so swaps that cost nothing mostly put those right, in less time than the annealing takes to load.
"""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.sequencing.model import Model

_MOST_JOBS = 80  # a step prices the cube of this: some 3 ms
_MOST_STEPS = 12  # more mend no more on random days


def untangle(model: Model, order: Ints, noise: float) -> Ints:
    """An order that costs no more than `order`, and breaks fewer pairs if that is easy."""
    if len(order) > _MOST_JOBS:
        return order
    rng = np.random.default_rng(0)
    links, route = model.links, np.concatenate([[len(order)], order, [len(order)]])
    pairs = np.repeat(np.arange(len(order)), np.diff(links.first_after)), links.after
    for _ in range(_MOST_STEPS):
        earlier, later = np.argsort(route[:-1])[np.array(pairs)]
        if (earlier < later).all():
            break
        cuts = np.argwhere(_changes(model, route) <= noise) + 1
        if len(cuts) == 0:
            break
        cuts = rng.permutation(cuts)[: len(route) ** 2]  # all swaps are free if all arcs are equal
        broken = (_moved(earlier, cuts) > _moved(later, cuts)).sum(axis=1)
        a, b, c = cuts[broken.argmin()]
        route[a:c] = np.roll(route[a:c], a - b)
    return route[1:-1]


def _changes(model: Model, route: Ints) -> Floats:
    """By three arcs, in rising order: what it adds to swap the two stretches between them."""
    kind = model.arcs.kind[route]
    joined = model.arcs.cost[np.ix_(kind[:-1], kind[1:])]  # one arc's tail to another's head
    joined = joined - joined.diagonal()[:, None]
    arcs = np.arange(len(joined))
    ahead = np.where(arcs[:, None] < arcs, joined, np.inf)
    return ahead[:, :, None] + ahead + joined.T[:, None, :]


def _moved(positions: Ints, cuts: Ints) -> Ints:
    """(swaps, positions): where each goes if the stretches [a, b) and [b, c) change places."""
    a, b, c = cuts.T[:, :, None]
    shift = np.where(positions < b, c - b, a - b)
    return positions + shift * ((a <= positions) & (positions < c))
