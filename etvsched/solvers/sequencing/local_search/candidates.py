"""Candidate lists: for each job, its cheapest successors."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.sequencing.costs.arcs import Arcs

_CELLS_AT_ONCE = 200_000


def candidate_lists(
    arcs: Arcs, incoming: Floats, order: Ints, span: int, length: int, rng: np.random.Generator
) -> Ints:
    """(n + 1, `length` or less): the best successors within `span` positions, best first.

    Arcs are compared by reduced cost, under the dual values `incoming`.
    """
    ring = np.append(order, len(order))
    kind = arcs.kind[ring]
    # Shuffled, so that among equal costs the nearest steps do not always win.
    offsets = rng.permutation(np.unique(np.arange(-span, span + 1) % len(ring))[1:])
    length = min(length, len(offsets))
    lists = np.empty((len(ring), length), np.int64)
    chunks = 1 + len(ring) * len(offsets) // _CELLS_AT_ONCE
    for here in np.array_split(np.arange(len(ring)), chunks):
        there = (here[:, None] + offsets) % len(ring)
        costs = arcs.cost[kind[here, None], kind[there]] - incoming[kind[there]]
        # With the column in its low bits, a plain sort is both quick and repeatable.
        keys = (costs - costs.min(axis=1, keepdims=True)).astype(np.float32).view(np.int32)
        ranked = np.sort(keys.astype(np.int64) << 32 | np.arange(len(offsets)), axis=1)
        lists[ring[here]] = ring[np.take_along_axis(there, ranked[:, :length] & 0xFFFFFFFF, axis=1)]
    return lists
