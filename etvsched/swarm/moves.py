"""Equation 7: x_ik + φ·(x_ik − x_jk). The random parts are drawn for many moves at once."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import select
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Streams, below, draw, signed_unit
from etvsched.compiled.vectors import clamp, isolated, unsigned
from etvsched.swarm.box import Box


class Moves(NamedTuple):
    """Moves with consecutive evaluation numbers. Arrays without a shape have one entry each."""

    source: Ints  # i
    coordinate: Ints  # k
    partner_at: Ints  # where the colony's positions, laid flat, hold x_jk
    phi: Floats
    values: Floats  # (dim,) the outcome of a sweep's moves
    shuffled: Ints  # (dim,) the coordinates, shuffled as far as each visit needs

    @classmethod
    def empty(cls, sources: int, dim: int) -> "Moves":
        most = max(sources, dim)
        numbers = [np.zeros(most, np.int64)] * 3 + [np.zeros(most), np.zeros(dim)]
        return cls(*map(isolated, [*numbers, np.arange(dim, dtype=np.int64)]))


@inline
def choose_one_each(moves: Moves, visited: Ints, streams: Streams, first: int, count: int) -> None:
    """One random coordinate of each visited source."""
    for m in range(count):
        moves.source[m] = visited[m]
        moves.coordinate[m] = below(draw(streams.coordinate, first + m), len(moves.shuffled))


@inline
def choose_distinct(moves: Moves, source: int, streams: Streams, first: int, count: int) -> None:
    """Distinct random coordinates of one source: the start of a Fisher–Yates shuffle."""
    shuffled = moves.shuffled
    for m in range(count):
        moves.source[m] = source
        moves.coordinate[m] = m + below(draw(streams.coordinate, first + m), len(shuffled) - m)
    for m in range(count):
        picked = unsigned(moves.coordinate[m])
        moves.coordinate[m] = shuffled[picked]
        shuffled[picked], shuffled[m] = shuffled[m], moves.coordinate[m]


@inline
def choose_in_turn(moves: Moves, source: int, count: int) -> None:
    """The first `count` coordinates of one source."""
    for m in range(count):
        moves.source[m], moves.coordinate[m] = source, m


@inline
def draw_partners(moves: Moves, sources: int, streams: Streams, first: int, count: int) -> None:
    """A fresh φ, and a fresh j ≠ i, for each move."""
    dim = len(moves.shuffled)
    for m in range(count):
        bits = draw(streams.move, first + m)
        j = below(bits, sources - 1)
        past_own = select(j >= moves.source[m], dim, 0)
        moves.partner_at[m] = j * np.uint32(dim) + past_own + moves.coordinate[m]
        moves.phi[m] = signed_unit(bits)


@inline
def draw_one_partner(moves: Moves, sources: int, streams: Streams, first: int, count: int) -> None:
    """The first move's φ and j for all of a visit's moves, which go through the coordinates."""
    draw_partners(moves, sources, streams, first, 1)
    for m in range(1, count):
        moves.partner_at[m], moves.phi[m] = moves.partner_at[0] + m, moves.phi[0]


@inline
def new_value(moves: Moves, m: int, x: Floats, partners: Floats, box: Box) -> float:
    """The value that move `m` gives its coordinate of `x`, clamped to the box."""
    k = unsigned(moves.coordinate[m])
    return _neighbour(box, k, x[k], partners[unsigned(moves.partner_at[m])], moves.phi[m])


@inline
def fill_values(moves: Moves, x: Floats, partners: Floats, box: Box) -> None:
    """`new_value` for every coordinate in turn. The second loop can use vector instructions."""
    values = moves.values
    for k in range(len(x)):
        values[k] = partners[unsigned(moves.partner_at[k])]
    for k in range(len(x)):
        values[k] = _neighbour(box, k, x[k], values[k], moves.phi[k])


@inline
def _neighbour(box: Box, k: int, x_ik: float, x_jk: float, phi: float) -> float:
    return clamp(x_ik + phi * (x_ik - x_jk), box.low[k], box.high[k])
