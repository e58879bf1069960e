"""The one move of the local search: two stretches of the route change places.

A move is four positions a < b <= c < d. The stretches [a, b) and [c, d) swap, around the middle
[b, c), which is often empty. Nothing is reversed, since costs are asymmetric.
"""

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.solvers.precedence import Links

Move = tuple[int, int, int, int]
NO_MOVE = 0, 0, 0, 0


@inline
def fits(move: Move, route: Ints) -> bool:
    """Whether both stretches hold a job, and lie between the depots at the route's ends."""
    a, b, c, d = move
    return 1 <= a < b <= c < d < len(route)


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
