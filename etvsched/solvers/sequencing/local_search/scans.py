"""Proposals by scanning: a short segment takes the first nearby position that adds little travel.

With release or due times few jobs can trade places, and nearly every random move adds far more
travel than annealing accepts. A scan rules out a dozen such moves in the time of one proposal.
"""

from etvsched.arrays import Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import draw, unit_pair
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.local_search.neighbourhood import Neighbourhood, segment_length
from etvsched.solvers.sequencing.local_search.segment_exchange import NO_MOVE, Move

SCANNED_POSITIONS = 24
_RADIUS = 25  # positions from the segment to the middle of a scan: about the jobs in a backlog
_LONGEST_SEGMENT = 6  # of the moves accepted on a busy day, 9 in 10 carry one job or two
_EXCHANGES = 0.4  # the share of scans that seek an exchange rather than an insertion
_TOLERANCE = 5  # temperatures of extra travel, at most: less tardiness may pay for it


@inline
def scan(tour: Ints, arcs: Arcs, moves: Neighbourhood, counter: int, temperature: float) -> Move:
    """A random move that adds little travel. It may be empty."""
    u_first, _ = unit_pair(draw(moves.key, counter))
    u_target, u_type = unit_pair(draw(moves.key, counter + 1))
    u_length, u_allowed = unit_pair(draw(moves.key, counter + 2))

    first = moves.focus[int(u_first * len(moves.focus))]
    segment = first, first + segment_length(u_length, _LONGEST_SEGMENT)
    begin = first + int((2 * u_target - 1) * _RADIUS) - SCANNED_POSITIONS // 2
    begin, end = max(begin, 1), min(begin + SCANNED_POSITIONS, len(tour))
    if segment[1] >= len(tour) or begin >= end:
        return NO_MOVE
    allowed = _TOLERANCE * temperature * u_allowed
    if u_type < _EXCHANGES:
        return _first_exchange(tour, arcs, segment, begin, end, allowed)
    return _first_insertion(tour, arcs, segment, begin, end, allowed)


@inline
def _first_insertion(
    tour: Ints, arcs: Arcs, segment: tuple[int, int], begin: int, end: int, allowed: float
) -> Move:
    """Or-opt: move the segment before the first of `begin..end - 1` that adds `allowed` or less."""
    (kind, cost), (first, after) = arcs, segment
    before, head = kind[tour[first - 1]], kind[tour[first]]
    tail, behind = kind[tour[after - 1]], kind[tour[after]]
    allowed += cost[before, head] + cost[tail, behind] - cost[before, behind]
    left = kind[tour[begin - 1]]
    for target in range(begin, end):
        right = kind[tour[target]]
        if cost[left, head] + cost[tail, right] - cost[left, right] <= allowed:
            if target < first:
                return target, first, first, after
            if target > after:
                return first, after, after, target
        left = right
    return NO_MOVE


@inline
def _first_exchange(
    tour: Ints, arcs: Arcs, segment: tuple[int, int], begin: int, end: int, allowed: float
) -> Move:
    """Likewise, swap it with a segment of its own length."""
    (kind, cost), (first, after) = arcs, segment
    length = after - first
    before, head = kind[tour[first - 1]], kind[tour[first]]
    tail, behind = kind[tour[after - 1]], kind[tour[after]]
    allowed += cost[before, head] + cost[tail, behind]
    for other in range(begin, min(end, len(tour) - length)):
        left, other_head = kind[tour[other - 1]], kind[tour[other]]
        other_tail, right = kind[tour[other + length - 1]], kind[tour[other + length]]
        there = cost[left, head] + cost[tail, right]
        here = cost[before, other_head] + cost[other_tail, behind]
        if there + here - cost[left, other_head] - cost[other_tail, right] <= allowed:
            if other + length < first:
                return other, other + length, first, after
            if other > after:
                return first, after, other, other + length
    return NO_MOVE
