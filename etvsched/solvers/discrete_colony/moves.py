"""Draws and makes the colony's move, in which two segments of a tour change places."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Bits, draw
from etvsched.compiled.vectors import unsigned
from etvsched.solvers.sequencing.local_search.segment_exchange import Move

ENTRY = np.uint16  # a job or a position; unsigned, which spares numba's wrap-around checks
Entries = NDArray[Any]  # of ENTRY

MOVES_AT_ONCE = 128  # drawn together, in vector instructions
_SHORT = 3  # the longest of two segments that lie apart


def move_buffer() -> Entries:
    """Room for `draw_moves`."""
    return np.zeros(4 * MOVES_AT_ONCE, ENTRY)


@inline
def draw_moves(key: Bits, evaluation: int, count: int, size: int, drawn: Entries) -> None:
    """The moves of `count` evaluations from this one on, on tours of `size` + 2 entries.

    Half of them exchange two adjacent segments of any length. The others exchange two short
    segments at any distance, which seldom breaks a precedence or upsets the times in between.
    """
    for m in range(count):
        bits = draw(key, evaluation + m)
        apart, flipped = _share(bits, 0, 1) > 0, _share(bits, 1, 1) > 0
        u, v, w = _share(bits, 2, 18), _share(bits, 20, 18), _share(bits, 38, 18)
        # Squares favour the small changes, which succeed more often.
        if apart:
            one = 1 + _part(_share(bits, 56, 8), min(_SHORT, size - 1))
            other = 1 + _part(v, min(_SHORT, size - one))
            middle = _part(u * u, size - one - other + 1)
        else:
            one = 1 + _part(u * u, size - 1)
            other = 1 + _part(v * v, size - one)
            middle = 0
        before, first = _part(w, size - one - other - middle + 1), one if flipped else other
        drawn[m] = before
        drawn[MOVES_AT_ONCE + m] = before + first
        drawn[2 * MOVES_AT_ONCE + m] = before + first + middle
        drawn[3 * MOVES_AT_ONCE + m] = before + one + other + middle


@inline
def _share(bits: Bits, lowest: int, count: int) -> Any:
    """Uniform in [0, 1), from `count` bits. Single precision fits more into a vector."""
    field = np.int32(bits >> unsigned(lowest)) & ((1 << count) - 1)
    return np.float32(np.int32(field)) * np.float32(1 / (1 << count))


@inline
def _part(share: Any, whole: int) -> Any:
    """That share of `whole`, rounded down."""
    return np.int32(share * np.float32(np.int32(whole)))


@inline
def move_at(drawn: Entries, m: int) -> Move:
    """Move `m` of `draw_moves`. Adding 1 only here tells the compiler that no index is negative."""
    return (
        drawn[m] + 1,
        drawn[MOVES_AT_ONCE + m] + 1,
        drawn[2 * MOVES_AT_ONCE + m] + 1,
        drawn[3 * MOVES_AT_ONCE + m] + 1,
    )


@inline
def write_exchanged(move: Move, tour: Entries, out: Entries) -> None:
    """Write the part of `tour` that the move changes, as it leaves it, into that part of `out`."""
    a, b, c, d = move
    copy_part(tour, c, d, out, a)
    copy_part(tour, b, c, out, a + d - c)
    copy_part(tour, a, b, out, a + d - b)


@inline
def copy_part(tour: Entries, begin: int, end: int, out: Entries, to: int) -> None:
    """`tour[begin:end]` into `out`, from position `to` on."""
    for step in range(end - begin):
        out[unsigned(to + step)] = tour[unsigned(begin + step)]
