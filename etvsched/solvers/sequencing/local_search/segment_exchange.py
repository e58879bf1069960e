"""The one move of the local search: two segments of the tour change places.

A move is four positions a < b <= c < d. The segments [a, b) and [c, d) swap around the middle [b,
c). With an empty middle this is or-3opt, which includes or-opt; otherwise it is the double bridge.
Nothing is reversed, since costs are asymmetric.
"""

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.solvers.precedence import Links

Move = tuple[int, int, int, int]
NO_MOVE = 0, 0, 0, 0


@inline
def fits(move: Move, tour: Ints) -> bool:
    """Whether both segments hold a job, and lie between the depots at the tour's ends."""
    a, b, c, d = move
    return 1 <= a < b <= c < d < len(tour)


@inline
def travel_change(move: Move, tour: Ints, kind: Ints, cost: Floats) -> float:
    """How much the sum of the arcs grows."""
    a, b, c, d = move
    before, first, first_end = kind[tour[a - 1]], kind[tour[a]], kind[tour[b - 1]]
    second, second_end, after = kind[tour[c]], kind[tour[d - 1]], kind[tour[d]]
    extra = cost[before, second] + cost[first_end, after]
    extra -= cost[before, first] + cost[second_end, after]
    if b == c:
        return extra + cost[second_end, first] - cost[first_end, second]
    middle, middle_end = kind[tour[b]], kind[tour[c - 1]]
    extra += cost[second_end, middle] + cost[middle_end, first]
    return extra - cost[first_end, middle] - cost[middle_end, second]


@inline
def is_legal(move: Move, tour: Ints, place: Ints, links: Links) -> tuple[bool, int]:
    """Whether the move keeps every precedence, and how many jobs it took to find out."""
    a, b, c, d = move
    looked = 0
    if len(links.after) == 0:
        return True, looked
    # Between adjacent segments, the shorter one tells all.
    if b < c or b - a <= d - c:
        for position in range(a, b):
            job, looked = tour[position], looked + 1
            for link in range(links.first_after[job], links.first_after[job + 1]):
                if b <= place[links.after[link]] < d:
                    return False, looked
    if b < c or b - a > d - c:
        for position in range(c, d):
            job, looked = tour[position], looked + 1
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
