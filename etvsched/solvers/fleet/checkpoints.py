"""Incremental evaluation: a move is timed only from the first operation that it changes."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import copy
from etvsched.solvers.fleet.arrays import SearchData, Weights, Window
from etvsched.solvers.fleet.evaluation import Evaluation, advance, begin, cost_of_ends, redo, undo


class Checkpoints(NamedTuple):
    """The evaluation of the current sequences, saved before each operation, here a step."""

    candidate: Evaluation  # scratch space for the evaluation of a move
    log: Records
    etvs: Records  # (steps, ETVs)
    accrued: Floats  # (steps,) the cost of the penalties and the waits before each step
    remaining: Floats  # (steps,) what that step and all later ones add to the cost
    load_steps: Ints  # (ETVs, room) the step that loads each place of each sequence
    applied: Ints  # (1,) the window holds the effects of so many steps

    @classmethod
    def empty(cls, window: Window, jobs: int) -> "Checkpoints":
        candidate = Evaluation.empty(len(window.summaries), jobs)
        steps = len(candidate.log) + 1
        etvs = np.zeros((steps, len(candidate.etvs)), candidate.etvs.dtype)
        costs, load_steps = (np.zeros(steps), np.zeros(steps)), np.zeros_like(window.sequences)
        return cls(candidate, candidate.log.copy(), etvs, *costs, load_steps, np.zeros(1, int))


@inline
def step_before(saved: Checkpoints, etv: int, place: int) -> int:
    """Up to this step, nothing depends on a sequence from `place` on, nor on the gate before it."""
    return saved.load_steps[etv, place - 1]


@inline
def least_remaining(saved: Checkpoints, step: int, assumed_saving: float) -> float:
    """A guess at what the later steps will add: a move saves at most so much on them."""
    return max(saved.remaining[step] - assumed_saving, 0.0)


@helper
def evaluate_from(
    data: SearchData,
    window: Window,
    weights: Weights,
    saved: Checkpoints,
    first: int,
    cutoff: float,
    assumed_saving: float,
    save: bool,
) -> float:
    """The cost of the window's sequences, which agree with the saved ones before step `first`.

    With `save`, they become the saved ones. Without, the cost is infinite as soon as it looks
    like exceeding `cutoff`, by the guess of `least_remaining`.
    """
    etvs, summaries = saved.candidate.etvs, window.summaries
    log = saved.log if save else saved.candidate.log
    _rewind(data, window, saved, first)
    if first:
        copy(saved.etvs[first], etvs)
    else:
        begin(data, window, etvs)
    step, accrued, failed = first, saved.accrued[first], False
    operations = 0
    for etv in range(len(summaries)):
        operations += 2 * (summaries[etv]["length"] - 1) - summaries[etv]["cursor"]
    while step < operations and not failed:
        if save:
            copy(etvs, saved.etvs[step])
        charge, hindered = advance(data, window, weights, etvs, log[step])
        if charge == np.inf:
            failed = True
            break
        if save and not log[step]["cursor"] & 1:
            saved.load_steps[log[step]["etv"], log[step]["cursor"] >> 1] = step
        step, accrued = step + 1, accrued + charge
        if save:
            saved.accrued[step] = accrued
        elif hindered:
            so_far = accrued + cost_of_ends(summaries, etvs, weights)
            failed = so_far + least_remaining(saved, step, assumed_saving) >= cutoff
    if save:
        saved.applied[0] = step
        return np.inf if failed else _save_remaining(summaries, weights, saved, step)
    undo(data, window, log[first:step])
    return np.inf if failed else accrued + cost_of_ends(summaries, etvs, weights)


@inline
def _save_remaining(summaries: Records, weights: Weights, saved: Checkpoints, steps: int) -> float:
    """Fill `saved.remaining`, and return the whole cost."""
    cost = saved.accrued[steps] + cost_of_ends(summaries, saved.candidate.etvs, weights)
    for step in range(steps):
        ends = cost_of_ends(summaries, saved.etvs[step], weights)
        saved.remaining[step] = cost - saved.accrued[step] - ends
    return cost


@inline
def _rewind(data: SearchData, window: Window, saved: Checkpoints, steps: int) -> None:
    """Bring the window back, or forward, to what it was after so many of the saved steps."""
    undo(data, window, saved.log[steps : saved.applied[0]])
    redo(data, window, saved.log[saved.applied[0] : steps])
    saved.applied[0] = steps
