"""Simulated annealing of the sequences in one window.

The acceptance test is drawn before a move is evaluated, as a `cutoff` that its cost must stay
below. So the evaluation can stop early, which is what most moves come to.
"""

import math
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Records
from etvsched.compiled.kernels import inline, non_allocating_kernel
from etvsched.compiled.streams import Bits, draw, unit, unit_pair
from etvsched.solvers.fleet import moves
from etvsched.solvers.fleet.arrays import SearchData, Weights, Window
from etvsched.solvers.fleet.checkpoints import (
    Checkpoints,
    evaluate_from,
    least_remaining,
    step_before,
)
from etvsched.solvers.fleet.evaluation import cost_of_ends
from etvsched.solvers.fleet.moves import Sequences, copy_sequence

_NONE = -1


class Cooling(NamedTuple):
    """The part of a geometric cooling schedule that one call of `anneal` runs."""

    weights: Weights  # the cost that accepts or rejects a move
    best_by: Weights  # the cost that says which sequences were best; it differs only in the ends
    assumed_saving: float  # the most that a move is taken to save on later operations
    gate_share: float  # of the moves: those that change a gate
    keep_share: float  # and those that exchange segments but keep every gate
    first_move: int  # it numbers the random draws
    moves: int
    temperature: float
    factor: float  # on the temperature, after each move
    key: Bits  # of the random stream


class Workspace(NamedTuple):
    """Three copies of the window's sequences, and the memo of `best_transition`."""

    candidate: Sequences  # the window's own arrays: `current`, with the move that is being tried
    current: Sequences
    best: Sequences
    memo: Records


@non_allocating_kernel
def anneal(
    data: SearchData,
    window: Window,
    cooling: Cooling,
    space: Workspace,
    saved: Checkpoints,
    best_cost: float,
) -> float:
    """Go on from `space.current`. Returns the least cost by the goal, which `space.best` has."""
    candidate, current, weights = space.candidate, space.current, cooling.weights
    for etv in range(len(window.summaries)):
        moves.sum_transitions(data, current, etv)
        copy_sequence(current, candidate, etv)
    cost, temperature = np.inf, cooling.temperature
    changed_from = 0  # the first step that the last move changed, if it was accepted
    for move in range(cooling.first_move, cooling.first_move + cooling.moves):
        if changed_from != _NONE:
            cost = evaluate_from(data, window, weights, saved, changed_from, np.inf, 0.0, True)
            if cost == np.inf:  # timed from the window's start, a job runs into an outage
                break
            best_cost = _keep_if_best(cooling, space, saved, cost, best_cost)
        counter, temperature, changed_from = moves.DRAWS * move, temperature * cooling.factor, _NONE
        u, v = unit_pair(draw(cooling.key, counter + 7))
        cutoff = cost - temperature * math.log(1 - u)  # the Metropolis test
        # Unbounded, so that no move is always rejected early
        assumed_saving = cooling.assumed_saving / (1 - v)
        one, two, step = _propose(data, cooling, space, saved, counter, cutoff, assumed_saving)
        if one == _NONE:
            continue
        if step != _NONE:
            new_cost = evaluate_from(
                data, window, weights, saved, step, cutoff, assumed_saving, False
            )
            changed_from = step if new_cost < cutoff else _NONE
        source, target = (current, candidate) if changed_from == _NONE else (candidate, current)
        copy_sequence(source, target, one)
        if two != one:
            copy_sequence(source, target, two)
    return best_cost


@inline
def _keep_if_best(
    cooling: Cooling, space: Workspace, saved: Checkpoints, cost: float, best_cost: float
) -> float:
    ends, etvs = space.current.summaries, saved.candidate.etvs
    cost += cost_of_ends(ends, etvs, cooling.best_by) - cost_of_ends(ends, etvs, cooling.weights)
    if cost < best_cost:
        for etv in range(len(ends)):
            copy_sequence(space.current, space.best, etv)
    return min(cost, best_cost)


@inline
def _propose(
    data: SearchData,
    cooling: Cooling,
    space: Workspace,
    saved: Checkpoints,
    counter: int,
    cutoff: float,
    assumed_saving: float,
) -> tuple[int, int, int]:
    """Write a random move into `space.candidate`, unless its durations alone cost too much.

    Returns the two ETVs whose sequences it wrote, which may be the same one, and the first step
    that it changes. That step is _NONE if an ETV cannot do its new jobs, and all three are if
    nothing was written.
    """
    current, summaries = space.current, space.candidate.summaries
    one, two = moves.pick_segments(current, cooling.key, counter)
    if moves.changes_nothing(one, two):
        return _NONE, _NONE, _NONE
    bits = draw(cooling.key, counter + 6)
    by_gate, mode = one.begin < one.end and unit(bits) < cooling.gate_share, 0
    keep_gates = unit(bits) >= 1 - cooling.keep_share
    sides = (one, two), (two, one)
    changed = 1 if by_gate or one.etv == two.etv else 2
    if by_gate:
        mode, duration = moves.pick_gate(data, current, one.etv, one.begin, bits)
        summaries[one.etv]["duration"] = duration
    else:
        for side in range(changed):
            pieces = moves.exchanged(current, *sides[side])
            duration = moves.duration_of(data, space.memo, current, pieces, keep_gates)
            summaries[pieces[0].etv]["duration"] = duration
    step = step_before(saved, one.etv, one.begin)
    step = step if by_gate else min(step, step_before(saved, two.etv, two.begin))
    so_far = saved.accrued[step] + cost_of_ends(summaries, saved.etvs[step], cooling.weights)
    if not so_far + least_remaining(saved, step, assumed_saving) < cutoff:
        for etv in (one.etv, two.etv):
            summaries[etv]["duration"] = current.summaries[etv]["duration"]
        return _NONE, _NONE, _NONE

    if by_gate:
        moves.change_gate(data, space.candidate, one.etv, one.begin, mode)
        return one.etv, one.etv, step
    possible = True
    for side in range(changed):
        pieces = moves.exchanged(current, *sides[side])
        possible &= moves.concatenate(
            data, space.memo, current, pieces, keep_gates, space.candidate
        )
    return one.etv, two.etv, step if possible else _NONE
