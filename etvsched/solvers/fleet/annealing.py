"""Simulated annealing of the routes in one window."""

import math
from typing import NamedTuple

import numpy as np

from etvsched.compiled.kernels import inline, kernel
from etvsched.compiled.streams import Bits, draw, unit, unit_pair
from etvsched.solvers.fleet.moves import (
    DRAWS,
    Routes,
    copy_route,
    is_idle,
    measure,
    other_gate,
    pick_stretches,
    regate,
    spliced,
    work_of,
    write,
)
from etvsched.solvers.fleet.simulation import cost_of_ends
from etvsched.solvers.fleet.tables import Tables, Weights, Window
from etvsched.solvers.fleet.trace import Trace, least_ahead, retrace, step_before
from etvsched.solvers.problem import Records

_GATE_SHARE = 0.1  # of the moves: the quickest gate is the best one unless another ETV is there
_NO_CHANGE = -1


class Course(NamedTuple):
    """A stretch of the cooling."""

    weights: Weights  # these steer the search,
    goal: Weights  # and these say which routes were best
    hope: float  # see `least_ahead`; one move in h gets h times as much
    first_move: int
    moves: int
    heat: float
    cooling: float  # the factor on the heat after each move
    key: Bits


class Bench(NamedTuple):
    """Where the annealing keeps its routes."""

    trial: Routes  # the window's own: the present routes, with the move that is being tried
    present: Routes
    best: Routes
    memo: Records


@kernel
def anneal(
    tables: Tables, window: Window, course: Course, bench: Bench, trace: Trace, best_cost: float
) -> float:
    """Go on from `bench.present`. Returns the least cost by the goal, which `bench.best` has."""
    trial, present, weights = bench.trial, bench.present, course.weights
    for etv in range(len(window.lanes)):
        measure(tables, present, etv)
        copy_route(present, trial, etv)
    cost, heat, changed_from = np.inf, course.heat, 0
    for move in range(course.first_move, course.first_move + course.moves):
        if changed_from != _NO_CHANGE:
            cost = retrace(tables, window, weights, trace, changed_from, np.inf, 0.0, True)
            best_cost = _keep_if_best(course, bench, trace, cost, best_cost)
        counter, heat, changed_from = DRAWS * move, heat * course.cooling, _NO_CHANGE
        luck, hopefulness = unit_pair(draw(course.key, counter + 7))
        cutoff, hope = cost - heat * math.log(1 - luck), course.hope / (1 - hopefulness)
        one, two, step = _propose(tables, course, bench, trace, counter, cutoff, hope)
        if one == _NO_CHANGE:
            continue
        if step != _NO_CHANGE:
            new_cost = retrace(tables, window, weights, trace, step, cutoff, hope, False)
            changed_from = step if new_cost < cutoff else _NO_CHANGE
        source, target = (present, trial) if changed_from == _NO_CHANGE else (trial, present)
        copy_route(source, target, one)
        if two != one:
            copy_route(source, target, two)
    return best_cost


@inline
def _keep_if_best(course: Course, bench: Bench, trace: Trace, cost: float, best: float) -> float:
    lanes, etvs = bench.present.lanes, trace.run.etvs
    cost += cost_of_ends(lanes, etvs, course.goal) - cost_of_ends(lanes, etvs, course.weights)
    if cost < best:
        for etv in range(len(lanes)):
            copy_route(bench.present, bench.best, etv)
    return min(cost, best)


@inline
def _propose(
    tables: Tables,
    course: Course,
    bench: Bench,
    trace: Trace,
    counter: int,
    cutoff: float,
    hope: float,
) -> tuple[int, int, int]:
    """Write a random move into the trial, unless its junctions alone cost too much.

    Returns its two ETVs, and the first step that it changes if they may do their new jobs.
    """
    present, lanes = bench.present, bench.trial.lanes
    one, two = pick_stretches(present, course.key, counter)
    if is_idle(one, two):
        return _NO_CHANGE, _NO_CHANGE, _NO_CHANGE
    bits = draw(course.key, counter + 6)
    by_gate, mode = one.begin < one.end and unit(bits) < _GATE_SHARE, 0
    sides = (one, two), (two, one)
    changed = 1 if by_gate or one.etv == two.etv else 2
    if by_gate:
        mode, lanes[one.etv]["work"] = other_gate(tables, present, one.etv, one.begin, bits)
    else:
        for side in range(changed):
            pieces = spliced(present, *sides[side])
            lanes[pieces[0].etv]["work"] = work_of(tables, bench.memo, present, pieces)
    step = step_before(trace, one.etv, one.begin)
    step = step if by_gate else min(step, step_before(trace, two.etv, two.begin))
    least = trace.accrued[step] + cost_of_ends(lanes, trace.etvs[step], course.weights)
    if not least + least_ahead(trace, step, hope) < cutoff:
        for etv in (one.etv, two.etv):
            lanes[etv]["work"] = present.lanes[etv]["work"]
        return _NO_CHANGE, _NO_CHANGE, _NO_CHANGE

    if by_gate:
        regate(tables, bench.trial, one.etv, one.begin, mode)
        return one.etv, one.etv, step
    possible = True
    for side in range(changed):
        possible &= write(tables, bench.memo, present, spliced(present, *sides[side]), bench.trial)
    return one.etv, two.etv, step if possible else _NO_CHANGE
