"""The two moves of the annealing: exchange two stretches of routes, or change a job's gate.

A move is first priced by its junctions alone. Only one that may still be kept is written down.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.streams import Bits, below, draw, unit
from etvsched.fleet.problem import Records
from etvsched.fleet.search.junctions import best_junction, join, junction_time
from etvsched.fleet.search.tables import Tables

DRAWS = 8  # random numbers set aside for one move
_LONG_SHARE = 0.1  # of the stretches; these let two ETVs swap whole parts of their work
_SHORT = 3  # jobs in any other stretch, at most


class Routes(NamedTuple):
    """The routes as they stand between moves."""

    modes: Ints  # (ETVs, room)
    lanes: Records
    reached: Floats  # (ETVs, room) the work from the head up to each place


class Stretch(NamedTuple):
    etv: int
    begin: int
    end: int


@inline
def pick_stretches(
    routes: Routes, near: Ints, mixing: bool, key: Bits, counter: int
) -> tuple[Stretch, Stretch]:
    """The first begins within `near` jobs of its head, and the second may be empty."""
    etv = below(draw(key, counter), len(routes.lanes))
    other = below(draw(key, counter + 1), len(routes.lanes)) if mixing else etv
    jobs, others = routes.lanes[etv]["length"] - 2, routes.lanes[other]["length"] - 2
    begin = 1 + below(draw(key, counter + 2), min(jobs, near[etv]))
    bits = draw(key, counter + 3)
    if unit(bits) < _LONG_SHARE:
        # On two routes, stretches that run side by side leave the later jobs' times much the same.
        length = 1 + below(bits, jobs)
        other_begin = 1 + below(draw(key, counter + 4), others + 1)
        if other != etv:
            other_begin = min(max(begin - 2 + below(draw(key, counter + 4), 5), 1), others + 1)
        other_length = max(length - 1 + below(draw(key, counter + 5), 3), 0)
    else:
        length = 1 + below(bits, _SHORT)
        other_begin = 1 + below(draw(key, counter + 4), others + 1)
        other_length = below(draw(key, counter + 5), _SHORT + 1)
    one = Stretch(etv, begin, min(begin + length, jobs + 1))
    two = Stretch(other, other_begin, min(other_begin + other_length, others + 1))
    if etv != other:
        return one, two
    if two.begin < one.begin:
        one, two = two, one
    return Stretch(etv, one.begin, min(one.end, two.begin)), two


@inline
def spliced(routes: Routes, own: Stretch, other: Stretch) -> tuple[Stretch, ...]:
    """The five pieces, some empty, of the route of `own` after the exchange."""
    etv, length = own.etv, routes.lanes[own.etv]["length"]
    start = Stretch(etv, 0, own.begin)
    if other.etv == etv:
        between, rest = Stretch(etv, own.end, other.begin), Stretch(etv, other.end, length)
        return start, other, between, own, rest
    nothing = Stretch(etv, 0, 0)
    return start, other, nothing, nothing, Stretch(etv, own.end, length)


@helper
def work_of(tables: Tables, memo: Records, routes: Routes, pieces: tuple[Stretch, ...]) -> float:
    etv, work, last = pieces[0].etv, 0.0, -1
    for piece in pieces:
        if piece.begin < piece.end:
            modes, reached = routes.modes[piece.etv], routes.reached[piece.etv]
            if last >= 0:
                work += best_junction(tables, memo, etv, last, modes[piece.begin])["time"]
            work += reached[piece.end - 1] - reached[piece.begin]
            last = modes[piece.end - 1]
    return work


@helper
def write(
    tables: Tables, memo: Records, routes: Routes, pieces: tuple[Stretch, ...], target: Ints
) -> int:
    """Returns the length of the route, or 0 if its ETV may not do a mode in it."""
    etv, length, foreign_begin, foreign_end = pieces[0].etv, 0, 0, 0
    for piece in pieces:
        source, count = routes.modes[piece.etv, piece.begin :], piece.end - piece.begin
        into = target[length:]
        for place in range(count):
            into[place] = source[place]
        if length and count:
            junction = best_junction(tables, memo, etv, target[length - 1], target[length])
            join(tables, target, length, junction)
        if piece.etv != etv:
            foreign_begin, foreign_end = length, length + count
        length += count
    for place in range(foreign_begin, foreign_end):
        if not tables.modes[target[place]]["etvs"] >> etv & 1:
            return 0
    return length


@inline
def other_gate(
    tables: Tables, routes: Routes, etv: int, place: int, bits: Bits
) -> tuple[int, float]:
    """A random mode for the job at `place`, and the route's work with it: infinite for no move."""
    before, old, after = routes.modes[etv, place - 1 : place + 2]
    present = tables.modes[old]
    first = min(present["first_in"], present["first_out"])
    new = first + below(bits, max(present["end_in"], present["end_out"]) - first)
    if new == old or not tables.modes[new]["etvs"] >> etv & 1:
        return old, np.inf
    around = routes.reached[etv, place + 1] - routes.reached[etv, place - 1]
    changed = junction_time(tables, before, new) + junction_time(tables, new, after)
    return new, routes.lanes[etv]["work"] - around + changed


@helper
def measure(tables: Tables, routes: Routes, etv: int) -> None:
    modes, reached, work = routes.modes[etv], routes.reached[etv], 0.0
    for place in range(1, routes.lanes[etv]["length"]):
        work += junction_time(tables, modes[place - 1], modes[place])
        reached[place] = work
    routes.lanes[etv]["work"] = work
