"""Moves found by scanning: a short stretch looks along the route for a place that suits it.

Where jobs have times, few can trade places, and nearly every blind move adds far more driving than
the walk would accept. A scan rules out a dozen such moves in the time that one takes to propose.
"""

from etvsched.arrays import Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import draw, unit_pair
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.local_search.proposals import Menu, stretch_length
from etvsched.solvers.sequencing.local_search.stretch_swaps import NO_MOVE, Move

SCANNED_POSITIONS = 24
_REACH = 25  # positions from the stretch to the middle of a scan: about the jobs in a backlog
_LONGEST_STRETCH = 6  # of the moves accepted on a busy day, 9 in 10 carry one job or two
_EXCHANGES = 0.4  # the share of scans that seek a partner rather than a gap
_TOLERANCE = 5  # temperatures of extra driving, at most: less lateness may pay for it


@inline
def scan(route: Ints, arcs: Arcs, menu: Menu, counter: int, temperature: float) -> Move:
    """A random move that adds little driving. It may be empty."""
    where, _ = unit_pair(draw(menu.key, counter))
    whither, style = unit_pair(draw(menu.key, counter + 1))
    how_long, tolerance = unit_pair(draw(menu.key, counter + 2))

    first = menu.focus[int(where * len(menu.focus))]
    stretch = first, first + stretch_length(how_long, _LONGEST_STRETCH)
    begin = first + int((2 * whither - 1) * _REACH) - SCANNED_POSITIONS // 2
    begin, end = max(begin, 1), min(begin + SCANNED_POSITIONS, len(route))
    if stretch[1] >= len(route) or begin >= end:
        return NO_MOVE
    allowed = _TOLERANCE * temperature * tolerance
    if style < _EXCHANGES:
        return _first_partner(route, arcs, stretch, begin, end, allowed)
    return _first_gap(route, arcs, stretch, begin, end, allowed)


@inline
def _first_gap(
    route: Ints, arcs: Arcs, stretch: tuple[int, int], begin: int, end: int, allowed: float
) -> Move:
    """Carry the stretch to before the first of `begin..end - 1` where it adds little driving."""
    (kind, cost), (first, after) = arcs, stretch
    before, head = kind[route[first - 1]], kind[route[first]]
    tail, behind = kind[route[after - 1]], kind[route[after]]
    allowed += cost[before, head] + cost[tail, behind] - cost[before, behind]
    left = kind[route[begin - 1]]
    for gap in range(begin, end):
        right = kind[route[gap]]
        if cost[left, head] + cost[tail, right] - cost[left, right] <= allowed:
            if gap < first:
                return gap, first, first, after
            if gap > after:
                return first, after, after, gap
        left = right
    return NO_MOVE


@inline
def _first_partner(
    route: Ints, arcs: Arcs, stretch: tuple[int, int], begin: int, end: int, allowed: float
) -> Move:
    """Likewise, swap it with a stretch of its own length."""
    (kind, cost), (first, after) = arcs, stretch
    length = after - first
    before, head = kind[route[first - 1]], kind[route[first]]
    tail, behind = kind[route[after - 1]], kind[route[after]]
    allowed += cost[before, head] + cost[tail, behind]
    for other in range(begin, min(end, len(route) - length)):
        left, other_head = kind[route[other - 1]], kind[route[other]]
        other_tail, right = kind[route[other + length - 1]], kind[route[other + length]]
        there = cost[left, head] + cost[tail, right]
        here = cost[before, other_head] + cost[other_tail, behind]
        if there + here - cost[left, other_head] - cost[other_tail, right] <= allowed:
            if other + length < first:
                return other, other + length, first, after
            if other > after:
                return first, after, other, other + length
    return NO_MOVE
