"""Simulated annealing of the routes in one window."""

import math
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import Bits, draw, unit
from etvsched.fleet.problem import Records
from etvsched.fleet.search.moves import (
    DRAWS,
    Routes,
    measure,
    other_gate,
    pick_stretches,
    spliced,
    work_of,
    write,
)
from etvsched.fleet.search.simulation import Run, can_finish, cost_of_ends, simulate
from etvsched.fleet.search.tables import Tables, Weights, Window

_GATE_SHARE = 0.1  # of the moves: the quickest gate is the best one unless another ETV is there


class Course(NamedTuple):
    """A stretch of the cooling."""

    weights: Weights  # these steer the search,
    goal: Weights  # and these say which routes were best
    near: Ints  # (ETVs,) each move touches one of a route's first so many jobs
    mixing: bool  # whether jobs may change their ETV
    first_move: int
    moves: int
    heat: float
    cooling: float  # the factor on the heat after each move
    key: Bits


class Bench(NamedTuple):
    """Where the annealing keeps its routes. The window itself holds the move on trial."""

    present: Routes
    best: Routes
    memo: Records
    run: Run
    unhindered: Records  # ETVs with no delay
    places: Ints  # (ETVs,)


@kernel
def anneal(tables: Tables, window: Window, course: Course, bench: Bench, best_cost: float) -> float:
    """Go on from `bench.present`. Returns the least cost by the goal, which `bench.best` has."""
    present, run = bench.present, bench.run
    for etv in range(len(window.lanes)):
        measure(tables, present, etv)
        _copy(present.modes, present.lanes, window.routes, window.lanes, etv)
    cost, heat = np.inf, course.heat
    for move in range(course.first_move - 1, course.first_move + course.moves):
        counter, heat = DRAWS * move, heat * course.cooling
        cutoff = cost - heat * math.log(1 - unit(draw(course.key, counter + 7)))
        one, two, written = 0, 0, True  # at first, price the routes as they stand
        if move >= course.first_move:
            one, two, written = _propose(tables, window, course, bench, counter, cutoff)
        new_cost, accrued = np.inf, 0.0
        if written:
            new_cost, accrued = simulate(tables, window, course.weights, cutoff, run)
        if new_cost < cutoff and _is_legal(tables, window, bench.places):
            cost = new_cost
            for etv in (one, two):
                _copy(window.routes, window.lanes, present.modes, present.lanes, etv)
                measure(tables, present, etv)
            by_goal = accrued + cost_of_ends(window.lanes, run.etvs, course.goal)
            if by_goal < best_cost:
                best_cost = by_goal
                for etv in range(len(window.lanes)):
                    _copy(present.modes, present.lanes, bench.best.modes, bench.best.lanes, etv)
        else:
            for etv in (one, two):
                window.lanes[etv]["work"] = present.lanes[etv]["work"]
                if written:
                    _copy(present.modes, present.lanes, window.routes, window.lanes, etv)
    return best_cost


@inline
def _propose(
    tables: Tables, window: Window, course: Course, bench: Bench, counter: int, cutoff: float
) -> tuple[int, int, bool]:
    """Put a random move into the window. Returns its two ETVs, and whether it is worth a trial."""
    present, lanes = bench.present, window.lanes
    one, two = pick_stretches(present, course.near, course.mixing, course.key, counter)
    bits = draw(course.key, counter + 6)
    if one.begin < one.end and unit(bits) < _GATE_SHARE:
        mode, lanes[one.etv]["work"] = other_gate(tables, present, one.etv, one.begin, bits)
        if not cost_of_ends(lanes, bench.unhindered, course.weights) < cutoff:
            return one.etv, one.etv, False
        window.routes[one.etv, one.begin] = mode
        return one.etv, one.etv, True

    if one.begin >= one.end and two.begin >= two.end:
        return one.etv, two.etv, False
    changed = 1 if one.etv == two.etv else 2
    new_routes = spliced(present, one, two), spliced(present, two, one)
    for index in range(changed):
        pieces = new_routes[index]
        lanes[pieces[0].etv]["work"] = work_of(tables, bench.memo, present, pieces)
    if not cost_of_ends(lanes, bench.unhindered, course.weights) < cutoff:
        return one.etv, two.etv, False
    for index in range(changed):
        pieces = new_routes[index]
        etv = pieces[0].etv
        lanes[etv]["length"] = write(tables, bench.memo, present, pieces, window.routes[etv])
        if not lanes[etv]["length"]:
            for undone in (one.etv, two.etv):
                _copy(present.modes, present.lanes, window.routes, lanes, undone)
            return one.etv, two.etv, False
    return one.etv, two.etv, True


@inline
def _is_legal(tables: Tables, window: Window, places: Ints) -> bool:
    """Within the horizon, the simulation has shown it."""
    modes = 0
    for etv in range(len(window.lanes)):
        modes += window.lanes[etv]["length"]
    seen_whole = 2 * modes <= window.horizon
    return len(tables.links.before) == 0 or seen_whole or can_finish(tables, window, places)


@helper
def _copy(modes: Ints, lanes: Records, to_modes: Ints, to_lanes: Records, etv: int) -> None:
    source, target = modes[etv], to_modes[etv]
    for place in range(lanes[etv]["length"]):
        target[place] = source[place]
    to_lanes[etv]["length"], to_lanes[etv]["work"] = lanes[etv]["length"], lanes[etv]["work"]
