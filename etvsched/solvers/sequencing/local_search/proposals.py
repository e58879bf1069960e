"""Which swap of two stretches to try next.

Short stretches and near places are the likeliest to gain, but only a long way or a long stretch
leads out of some local optima. So lengths and distances are drawn with a heavy tail.
"""

from typing import NamedTuple

from etvsched.arrays import Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Bits, draw, unit_pair
from etvsched.solvers.sequencing.local_search.stretch_swaps import NO_MOVE, Move

DRAWS = 4  # of the stream, for each proposal; the last is left for the decision to accept it

_EXCHANGES = 0.3  # the share of moves that swap two short stretches around a middle
_LIKE_FOR_LIKE = 0.2  # most of those swap equal lengths, which hardly shifts the middle in time
_TWICE_GUIDED = 0.4  # times `guided`: the share whose third cut also makes a cheap arc
_LONGEST_STRETCH = 50
_NEARBY = 4  # one unguided move in k goes further than about k times so many positions
_FURTHEST = 1e6  # in those units; keeps a draw of 0 finite


class Menu(NamedTuple):
    """What moves are made of."""

    focus: Ints  # the positions at which a move may make its first cut
    near: Ints  # (n + 1, few) each job's cheap successors, best first
    guided: float  # the share of moves that give the job before the cut such a successor
    scanned: float  # the share of moves that `scans` finds instead, where there are times
    key: Bits  # of the random stream


@inline
def propose(route: Ints, place: Ints, menu: Menu, counter: int) -> Move:
    """A random move. It may be out of range, or empty."""
    where, guidance = unit_pair(draw(menu.key, counter))
    whither, style = unit_pair(draw(menu.key, counter + 1))
    how_long, last_cut = unit_pair(draw(menu.key, counter + 2))

    first = menu.focus[int(where * len(menu.focus))]
    if guidance < menu.guided:
        second = place[_neighbour(menu, route[first - 1], whither)]
    else:
        second = first + _offset(whither)
    if not 0 < second < len(route):
        return NO_MOVE

    length = stretch_length(how_long, _LONGEST_STRETCH)
    if style < _EXCHANGES:
        other = length if style < _LIKE_FOR_LIKE else stretch_length(last_cut, _LONGEST_STRETCH)
        if first < second:
            return first, first + length, second, second + other
        return second, second + other, first, first + length
    if style < 1 - _TWICE_GUIDED * menu.guided:
        third = second + length if last_cut < 0.5 else first - length
    else:
        third = place[_neighbour(menu, route[second - 1], last_cut)]
    return _between_cuts(first, second, third)


@inline
def _between_cuts(first: int, second: int, third: int) -> Move:
    """The swap of the two adjacent stretches that three cuts make."""
    low, high = min(first, second), max(first, second)
    middle = max(low, min(high, third))
    return min(low, third), middle, middle, max(high, third)


@inline
def stretch_length(chance: float, longest: int) -> int:
    """1 about half the time, 2 a sixth of the time, and so on."""
    return int(longest / (1 + chance * (longest - 1)))


@inline
def _offset(chance: float) -> int:
    """At least one position, ahead or back."""
    distance = 1 + int(_NEARBY / (abs(2 * chance - 1) + 1 / _FURTHEST) - _NEARBY)
    return distance if chance < 0.5 else -distance


@inline
def _neighbour(menu: Menu, job: int, chance: float) -> int:
    """The square favours the best."""
    return menu.near[job, int(chance * chance * menu.near.shape[1])]
