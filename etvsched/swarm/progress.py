"""A trial's budget, best point and convergence curve, in memory of a fixed size."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import copy
from etvsched.swarm.landscape import Landscape, rounding_in

UNLIMITED = 2**62
ROUNDING_NOISE = 1e-11  # relative
CURVE_POINTS = 100  # of each spacing, even and logarithmic

_STATE = np.dtype(
    [
        ("iteration", np.int64),  # the last one finished; 0 is the initial swarm
        ("evaluations", np.int64),
        ("best_cost", np.float64),
        ("converged_at", np.int64),  # the last iteration that gained more than rounding noise
        ("converged_cost", np.float64),
        ("marks_passed", np.int64),
    ]
)


class Progress(NamedTuple):
    """How far a trial has come. The three arrays of the curve have one entry for each sample."""

    budget: int  # evaluations
    state: Any  # one _STATE record
    best_x: Floats
    marks: Ints  # the iterations at which the curve is sampled
    curve_cost: Floats
    curve_evaluations: Ints

    @classmethod
    def begin(cls, dim: int, budget: int, expected_iterations: int) -> "Progress":
        marks = _marks(max(expected_iterations, 1))
        state = np.array([(-1, 0, np.inf, 0, np.inf, 0)], _STATE)
        return cls(budget, state, np.zeros(dim), marks, np.zeros(len(marks)), np.zeros_like(marks))


@lru_cache
def _marks(last: int) -> Ints:
    even, early = np.linspace(0, last, CURVE_POINTS + 1), np.geomspace(1, last, CURVE_POINTS)
    return np.unique(np.rint(np.r_[even, early]).astype(np.int64))


@inline
def goes_on(progress: Progress, until: int) -> bool:
    state = progress.state[0]
    return state.iteration < until and state.evaluations < progress.budget


@inline
def remember_best(
    landscape: Landscape, progress: Progress, positions: Floats, costs: Floats
) -> None:
    """Update the best point from `positions` (n, dim) and their `costs` (n,)."""
    state = progress.state[0]
    # The initial swarm gives a point even when every cost is infinite.
    best, lowest = (0, costs[0]) if state.iteration < 0 else (-1, state.best_cost)
    for index in range(len(costs)):
        if costs[index] + rounding_in(landscape, costs[index]) < lowest:
            best, lowest = index, costs[index]
    if best >= 0:
        state.best_cost = lowest
        copy(positions[best], progress.best_x)


@inline
def end_iteration(progress: Progress, evaluations: int) -> None:
    """Count an iteration, and sample the curve if it is due. `evaluations` is the trial's total."""
    state = progress.state[0]
    state.iteration += 1
    state.evaluations = evaluations
    if state.converged_cost - state.best_cost >= ROUNDING_NOISE * abs(state.best_cost) and (
        state.best_cost < state.converged_cost
    ):
        state.converged_at, state.converged_cost = state.iteration, state.best_cost
    mark = state.marks_passed
    if mark < len(progress.marks) and progress.marks[mark] == state.iteration:
        progress.curve_cost[mark], progress.curve_evaluations[mark] = state.best_cost, evaluations
        state.marks_passed += 1
