"""The simulation of the present routes, kept step by step so that a move need not repeat it."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import copy
from etvsched.solvers.fleet.simulation import Run, advance, begin, cost_of_ends, forget
from etvsched.solvers.fleet.tables import Tables, Weights, Window
from etvsched.solvers.problem import Records


class Trace(NamedTuple):
    run: Run  # of the trial
    log: Records
    etvs: Records  # (steps, ETVs) before each operation
    accrued: Floats  # (steps,) the cost of the lateness and waiting before it
    ahead: Floats  # (steps,) what it and all later ones add to the cost
    load_steps: Ints  # (ETVs, room) the step that loads each place of each route
    shown: Ints  # (1,) the window holds the finishes of so many steps

    @classmethod
    def empty(cls, window: Window, jobs: int) -> "Trace":
        run = Run.empty(len(window.lanes), jobs)
        steps = len(run.log) + 1
        etvs = np.zeros((steps, len(run.etvs)), run.etvs.dtype)
        costs = np.zeros(steps), np.zeros(steps)
        return cls(
            run, run.log.copy(), etvs, *costs, np.zeros_like(window.routes), np.zeros(1, int)
        )


@inline
def step_before(trace: Trace, etv: int, place: int) -> int:
    """Up to this step, nothing depends on a route from `place` on, nor on the gate before it."""
    return trace.load_steps[etv, place - 1]


@inline
def least_ahead(trace: Trace, step: int, hope: float) -> float:
    """A guess: a move saves no more than `hope` on what the later operations add."""
    return max(trace.ahead[step] - hope, 0.0)


@helper
def retrace(
    tables: Tables,
    window: Window,
    weights: Weights,
    trace: Trace,
    first: int,
    cutoff: float,
    hope: float,
    keep: bool,
) -> float:
    """The cost of the window's routes, which are as traced up to step `first`.

    It is infinite once it looks like exceeding `cutoff`. With `keep`, they become the traced ones.
    """
    etvs, log, lanes = trace.run.etvs, trace.log if keep else trace.run.log, window.lanes
    _show(tables, window, trace, first)
    if first:
        copy(trace.etvs[first], etvs)
    else:
        begin(tables, window, etvs)
    step, accrued, failed = first, trace.accrued[first], False
    operations = 0
    for etv in range(len(lanes)):
        operations += 2 * (lanes[etv]["length"] - 1) - lanes[etv]["cursor"]
    while step < operations and not failed:
        if keep:
            copy(etvs, trace.etvs[step])
        charge, hindered = advance(tables, window, weights, etvs, log[step])
        if charge == np.inf:
            failed = True
            break
        if keep and not log[step]["cursor"] & 1:
            trace.load_steps[log[step]["etv"], log[step]["cursor"] >> 1] = step
        step, accrued = step + 1, accrued + charge
        if keep:
            trace.accrued[step] = accrued
        elif hindered:
            least = accrued + cost_of_ends(lanes, etvs, weights) + least_ahead(trace, step, hope)
            failed = least >= cutoff
    if keep:
        trace.shown[0] = step
        return _sum_ahead(lanes, weights, trace, step)
    forget(tables, window, log[first:step])
    return np.inf if failed else accrued + cost_of_ends(lanes, etvs, weights)


@inline
def _sum_ahead(lanes: Records, weights: Weights, trace: Trace, steps: int) -> float:
    cost = trace.accrued[steps] + cost_of_ends(lanes, trace.run.etvs, weights)
    for step in range(steps):
        trace.ahead[step] = (
            cost - trace.accrued[step] - cost_of_ends(lanes, trace.etvs[step], weights)
        )
    return cost


@inline
def _show(tables: Tables, window: Window, trace: Trace, steps: int) -> None:
    """Bring the finishes in the window to what they were after so many steps."""
    if len(tables.links.before):
        forget(tables, window, trace.log[steps : trace.shown[0]])
        for step in range(trace.shown[0], steps):
            entry = trace.log[step]
            if entry["cursor"] & 1:
                job = tables.modes[entry["mode"]]["job"]
                window.finish[job] = entry["start"] + tables.kinematics.handling
        trace.shown[0] = steps
