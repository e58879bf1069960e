"""For each job, the jobs that are cheap to go on to."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.sequencing.costs.arcs import Arcs

_CELLS_AT_ONCE = 200_000


def neighbours(
    arcs: Arcs, reach: Floats, order: Ints, span: int, few: int, rng: np.random.Generator
) -> Ints:
    """(n + 1, few or fewer): the best successors within `span` steps in `order`, best first.

    Arcs are compared net of `reach`, the price of reaching a kind from anywhere.
    """
    ring = np.append(order, len(order))
    kind = arcs.kind[ring]
    # Shuffled, so that among equal costs the nearest steps do not always win.
    offsets = rng.permutation(np.unique(np.arange(-span, span + 1) % len(ring))[1:])
    few = min(few, len(offsets))
    near = np.empty((len(ring), few), np.int64)
    for here in np.array_split(
        np.arange(len(ring)), 1 + len(ring) * len(offsets) // _CELLS_AT_ONCE
    ):
        there = (here[:, None] + offsets) % len(ring)
        costs = arcs.cost[kind[here, None], kind[there]] - reach[kind[there]]
        # With the column in its low bits, a plain sort is both quick and repeatable.
        keys = (costs - costs.min(axis=1, keepdims=True)).astype(np.float32).view(np.int32)
        ranked = np.sort(keys.astype(np.int64) << 32 | np.arange(len(offsets)), axis=1)
        near[ring[here]] = ring[np.take_along_axis(there, ranked[:, :few] & 0xFFFFFFFF, axis=1)]
    return near
