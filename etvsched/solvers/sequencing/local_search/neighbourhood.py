"""Random proposals of a segment exchange. A name such as `u_first` is a uniform draw in [0, 1).

Short segments and near positions are the likeliest to gain, but only a long distance or segment
leads out of some local optima. So lengths and distances are drawn with a heavy tail.
"""

from typing import NamedTuple

from etvsched.arrays import Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Bits, draw, unit_pair
from etvsched.solvers.sequencing.local_search.segment_exchange import NO_MOVE, Move

DRAWS = 4  # of the stream, for each proposal; the last is left for the decision to accept it

_EXCHANGES = 0.3  # the share of moves that swap two short segments around a middle
_EQUAL_LENGTHS = 0.2  # most of those swap equal lengths, which hardly shifts the middle in time
_TWICE_GUIDED = 0.4  # times `guided`: the share whose third cut also makes a cheap arc
_LONGEST_SEGMENT = 50
_NEARBY = 4  # one unguided move in k goes further than about k times so many positions
_FURTHEST = 1e6  # in those units; keeps a draw of 0 finite


class Neighbourhood(NamedTuple):
    """The distribution from which moves are drawn."""

    focus: Ints  # the positions at which a move may make its first cut
    candidates: Ints  # (n + 1, few) each job's cheap successors, best first
    guided: float  # the share of moves that give the job before the cut such a successor
    scanned: float  # the share of moves that `scans` finds instead, where there are times
    key: Bits  # of the random stream


@inline
def propose(tour: Ints, place: Ints, moves: Neighbourhood, counter: int) -> Move:
    """A random move. It may be out of range, or empty."""
    u_first, u_guided = unit_pair(draw(moves.key, counter))
    u_target, u_type = unit_pair(draw(moves.key, counter + 1))
    u_length, u_last = unit_pair(draw(moves.key, counter + 2))

    first = moves.focus[int(u_first * len(moves.focus))]
    if u_guided < moves.guided:
        second = place[_candidate(moves, tour[first - 1], u_target)]
    else:
        second = first + _offset(u_target)
    if not 0 < second < len(tour):
        return NO_MOVE

    length = segment_length(u_length, _LONGEST_SEGMENT)
    if u_type < _EXCHANGES:
        other = length if u_type < _EQUAL_LENGTHS else segment_length(u_last, _LONGEST_SEGMENT)
        if first < second:
            return first, first + length, second, second + other
        return second, second + other, first, first + length
    if u_type < 1 - _TWICE_GUIDED * moves.guided:
        third = second + length if u_last < 0.5 else first - length
    else:
        third = place[_candidate(moves, tour[second - 1], u_last)]
    return _between_cuts(first, second, third)


@inline
def _between_cuts(first: int, second: int, third: int) -> Move:
    """The swap of the two adjacent segments that three cuts make."""
    low, high = min(first, second), max(first, second)
    middle = max(low, min(high, third))
    return min(low, third), middle, middle, max(high, third)


@inline
def segment_length(uniform: float, longest: int) -> int:
    """1 about half the time, 2 a sixth of the time, and so on."""
    return int(longest / (1 + uniform * (longest - 1)))


@inline
def _offset(uniform: float) -> int:
    """At least one position, ahead or back."""
    distance = 1 + int(_NEARBY / (abs(2 * uniform - 1) + 1 / _FURTHEST) - _NEARBY)
    return distance if uniform < 0.5 else -distance


@inline
def _candidate(moves: Neighbourhood, job: int, uniform: float) -> int:
    """A random one of the job's candidate successors. The square favours the best."""
    return moves.candidates[job, int(uniform * uniform * moves.candidates.shape[1])]
