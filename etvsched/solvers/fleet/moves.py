"""The two moves of the annealing: exchange two stretches of routes, or change a job's gate.

A move is first priced by its junctions alone. Only one that may still be kept is written down.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.streams import Bits, below, draw, unit
from etvsched.compiled.vectors import copy
from etvsched.solvers.fleet.junctions import best_junction, join, junction_time
from etvsched.solvers.fleet.tables import Tables
from etvsched.solvers.problem import Records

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
def pick_stretches(routes: Routes, key: Bits, counter: int) -> tuple[Stretch, Stretch]:
    """They do not overlap, and may be empty. On one route the first comes first."""
    etv = below(draw(key, counter), len(routes.lanes))
    other = below(draw(key, counter + 1), len(routes.lanes))
    jobs, others = routes.lanes[etv]["length"] - 2, routes.lanes[other]["length"] - 2
    begin = 1 + below(draw(key, counter + 2), jobs)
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
def is_idle(one: Stretch, two: Stretch) -> bool:
    """Whether their exchange would leave the routes as they are."""
    empties = (one.begin == one.end) + (two.begin == two.end)
    return empties == 2 or (empties == 1 and one.etv == two.etv and one.end == two.begin)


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


@inline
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


@inline
def write(
    tables: Tables, memo: Records, routes: Routes, pieces: tuple[Stretch, ...], target: Routes
) -> bool:
    """Returns whether the route's ETV may do every mode in it."""
    etv, length, work, allowed = pieces[0].etv, 0, 0.0, True
    modes, reached = target.modes[etv], target.reached[etv]
    foreign = range(0)
    for piece in pieces:
        if piece.begin == piece.end:
            continue
        copy(routes.modes[piece.etv, piece.begin : piece.end], modes[length:])
        if length:
            junction = best_junction(tables, memo, etv, modes[length - 1], modes[length])
            join(tables, modes, length, junction)
            work += junction["time"]
        old, new = routes.reached[piece.etv, piece.begin : piece.end], reached[length:]
        shift = work - old[0]
        for place in range(len(old)):
            new[place] = old[place] + shift
        if piece.etv != etv:
            foreign = range(length, length + len(old))
        length, work = length + len(old), new[len(old) - 1]
    for place in foreign:
        allowed &= bool(tables.modes[modes[place]]["etvs"] >> etv & 1)
    target.lanes[etv]["length"] = length
    return allowed


@inline
def regate(tables: Tables, routes: Routes, etv: int, place: int, mode: int) -> None:
    routes.modes[etv, place] = mode
    modes, reached = routes.modes[etv], routes.reached[etv, : routes.lanes[etv]["length"]]
    reached[place] = reached[place - 1] + junction_time(tables, modes[place - 1], mode)
    shift = reached[place] + junction_time(tables, mode, modes[place + 1]) - reached[place + 1]
    later = reached[place + 1 :]
    for index in range(len(later)):
        later[index] += shift


@helper
def copy_route(source: Routes, target: Routes, etv: int) -> None:
    lane = source.lanes[etv]
    copy(source.modes[etv, : lane["length"]], target.modes[etv])
    copy(source.reached[etv, : lane["length"]], target.reached[etv])
    target.lanes[etv]["length"], target.lanes[etv]["work"] = lane["length"], lane["work"]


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
