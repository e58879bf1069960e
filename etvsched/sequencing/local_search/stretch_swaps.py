"""The one move of the local search: two stretches of the route change places.

A move is four positions a < b <= c < d. The stretches [a, b) and [c, d) swap, around the middle
[b, c), which is often empty. Nothing is reversed, since costs are asymmetric.
"""

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.sequencing.precedence import Links

Move = tuple[int, int, int, int]
Random = NDArray[np.uint64]  # the one word of a linear congruential generator


@inline
def uniform(random: Random) -> float:
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(random[0] >> np.uint64(11)) * 2.0**-53


@inline
def propose(route: Ints, place: Ints, near: Ints, guided: float, random: Random) -> Move:
    """A random move. It may be out of range, or empty.

    With chance `guided`, it gives the job before a cut one of its `near` jobs as successor.
    """
    a = 1 + int(uniform(random) * (len(route) - 1))
    if uniform(random) < guided:
        c = place[_neighbour(route[a - 1], near, random)]
    else:
        # Mostly a few steps away, but one time in k further than about 4k.
        c = a + int(4 / (uniform(random) + 1e-6) - 3) * (1 if uniform(random) < 0.5 else -1)
    if not 0 < c < len(route):
        return 0, 0, 0, 0
    style, length = uniform(random), _length(random)
    if style < 0.3:
        other = length if style < 0.2 else _length(random)
        return (a, a + length, c, c + other) if a < c else (c, c + other, a, a + length)
    if style < 1 - 0.4 * guided:
        third = c + length if uniform(random) < 0.5 else a - length
    else:
        third = place[_neighbour(route[c - 1], near, random)]
    low, high = min(a, c), max(a, c)
    middle = max(low, min(high, third))
    return min(low, third), middle, middle, max(high, third)


@inline
def extra_driving(move: Move, route: Ints, kind: Ints, cost: Floats) -> float:
    """How much the sum of the arcs grows."""
    a, b, c, d = move
    before, first, first_end = kind[route[a - 1]], kind[route[a]], kind[route[b - 1]]
    second, second_end, after = kind[route[c]], kind[route[d - 1]], kind[route[d]]
    extra = cost[before, second] + cost[first_end, after]
    extra -= cost[before, first] + cost[second_end, after]
    if b == c:
        return extra + cost[second_end, first] - cost[first_end, second]
    middle, middle_end = kind[route[b]], kind[route[c - 1]]
    extra += cost[second_end, middle] + cost[middle_end, first]
    return extra - cost[first_end, middle] - cost[middle_end, second]


@inline
def is_legal(move: Move, route: Ints, place: Ints, links: Links) -> tuple[bool, int]:
    """Whether the move keeps every precedence, and how many jobs it took to find out."""
    a, b, c, d = move
    looked = 0
    if len(links.after) == 0:
        return True, looked
    # Between adjacent stretches, the shorter one tells all.
    if b < c or b - a <= d - c:
        for position in range(a, b):
            job, looked = route[position], looked + 1
            for link in range(links.first_after[job], links.first_after[job + 1]):
                if b <= place[links.after[link]] < d:
                    return False, looked
    if b < c or b - a > d - c:
        for position in range(c, d):
            job, looked = route[position], looked + 1
            for link in range(links.first_before[job], links.first_before[job + 1]):
                if a <= place[links.before[link]] < c:
                    return False, looked
    return True, looked


@inline
def source_of(move: Move, position: int) -> int:
    """Where the job stands now that the move would bring to `position`, which is a or later."""
    a, b, c, d = move
    if position < a + d - c:
        return position - a + c
    if position < a + d - b:
        return position - (a + d - c) + b
    return position - (d - b) if position < d else position


@inline
def _length(random: Random) -> int:
    """1 half the time, 2 a sixth of the time, and so on."""
    return int(1 / (uniform(random) * 0.98 + 0.02))


@inline
def _neighbour(job: int, near: Ints, random: Random) -> int:
    """Favours the best, which stand first."""
    draw = uniform(random)
    return near[job, int(draw * draw * near.shape[1])]
