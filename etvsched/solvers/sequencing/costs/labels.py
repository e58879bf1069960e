"""The objective of an order with release or due times, by a labelling algorithm over its modes.

The *relaxed pass* lets a job use one mode for travel, another for its release and a third for its
due time, each the best for that purpose. It is cheap, and a lower bound. The *exact pass* extends
labels (time at the anchor, weighted tardiness so far) from job to job, and keeps those that no
other dominates. Anchors are defined in `mode_table`.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.sequencing.costs.arcs import Arcs, fold
from etvsched.solvers.sequencing.costs.mode_table import TIE, ModeTable, mode_table, reach_anchor

# Choosing modes against deadlines contains the knapsack problem, so the labels of one step need
# a cap. Past it the cost is still that of real modes, but perhaps not of the best.
MOST_LABELS = 512
TIME, PENALTY, PARENT, MODE_OUT, LABEL = range(5)  # the fields of a label, and its length
EARLIEST, REST, SLOPE, STEP = range(4)  # the same for what the relaxed pass knows of a step


class Timing(NamedTuple):
    """What kernels need to time an order. Arrays by job are (n + 1,), the depot last."""

    modes: ModeTable
    kind: Ints
    cost: Floats  # as in `Arcs`; may be empty if only `exact_pass` is called
    due: Floats
    ready: Floats  # the earliest time at the anchor that the release allows
    latest: Floats  # the latest time at the anchor from which some mode ends on time
    safe: Floats  # the same for every mode
    least_tail: Floats  # the shortest time from the anchor to the job's end
    weight: float  # of a second of tardiness


def timing_of(problem: SequencingProblem, arcs: Arcs | None = None) -> Timing:
    """The problem's `Timing`. The arcs are computed unless they are given."""
    modes = mode_table(problem)
    kind, cost = fold(problem) if arcs is None else arcs
    weight = float(problem.lateness_weight)
    due = np.append(problem.due, problem.closing_due).astype(np.float64)
    if weight == 0:
        due[:] = np.inf
    least_tail = np.minimum.reduceat(modes.tail, modes.first)
    ready = modes.release + np.minimum.reduceat(modes.head, modes.first)
    safe = due - np.maximum.reduceat(modes.tail, modes.first)
    return Timing(modes, kind, cost, due, ready, due - least_tail, safe, least_tail, weight)


def scratch_size(jobs: int, traced: bool = False) -> int:
    """The floats that `timed_cost` needs. With `traced`, no label is ever overwritten."""
    return STEP * (jobs + 1) + LABEL * MOST_LABELS * (jobs + 3 if traced else 3)


@helper
def timed_cost(timing: Timing, order: Ints, cutoff: float, scratch: Floats) -> float:
    """The objective of `order` if that is below `cutoff`, else some value at or above `cutoff`."""
    jobs = len(order)
    clock, penalty, here = 0.0, 0.0, timing.kind[jobs]
    for step in range(jobs + 1):
        job = order[step] if step < jobs else jobs
        clock = max(clock + timing.cost[here, timing.kind[job]], timing.ready[job])
        penalty += timing.weight * overdue(clock, timing.latest[job])
        if clock + penalty >= cutoff:
            return clock + penalty
        scratch[STEP * step + EARLIEST] = clock
        here = timing.kind[job]
    return exact_pass(timing, order, cutoff, scratch)[0]


@helper
def exact_pass(timing: Timing, order: Ints, cutoff: float, scratch: Floats) -> tuple[float, int]:
    """The objective, as in `timed_cost`, and where its last label is in `scratch`.

    `scratch` must hold the relaxed time of each step.
    """
    jobs = len(order)
    _look_ahead(timing, order, scratch)
    pool = begin = STEP * (jobs + 1)
    end = begin + LABEL
    scratch[begin + TIME] = scratch[begin + PENALTY] = 0.0
    last = jobs
    for step in range(jobs + 1):
        job = order[step] if step < jobs else jobs
        slopes = scratch[STEP * step + SLOPE], 1 + timing.weight * (jobs + 1 - step)
        new_begin = new_end = end if end + LABEL * MOST_LABELS <= len(scratch) else pool
        for parent in range(begin, end, LABEL):
            time, penalty = scratch[parent + TIME], scratch[parent + PENALTY]
            if step == 0 or penalty + _least_rest(scratch, step - 1, time) < cutoff:
                state = time, penalty, parent
                new_end = extend(timing, last, job, state, slopes, scratch, new_begin, new_end)
        begin, end, last = new_begin, new_end, job
        if begin == end:
            break
    best, best_label = np.inf, -1
    for at in range(begin, end, LABEL):
        time = scratch[at + TIME]
        total = time + scratch[at + PENALTY] + timing.weight * overdue(time, timing.due[jobs])
        if total < best - TIE:
            best, best_label = total, at
    return best, best_label


@inline
def extend(
    timing: Timing,
    last: int,
    job: int,
    state: tuple[float, float, int],
    slopes: tuple[float, float],
    labels: Floats,
    begin: int,
    end: int,
) -> int:
    """Extend a label from `last` to `job`, into `labels[begin:end]`. Returns the new end.

    `state` is that label's time, penalty and index, at the anchor of `last`.
    """
    modes, (clock, penalty, parent) = timing.modes, state
    due = timing.due[last] if last < len(modes.first) - 1 else np.inf
    # If no mode is late and none waits, the folded arc is exact.
    folded = len(timing.cost) > 0 and clock <= timing.safe[last]
    folded = folded and clock + timing.least_tail[last] >= modes.release[job]
    first = modes.first[last]
    for mode in range(first, first + (1 if folded else modes.modes_out[last])):
        if folded:
            time, late = clock + timing.cost[timing.kind[last], timing.kind[job]], 0.0
        else:
            finish = clock + modes.tail[mode]
            time = reach_anchor(modes, modes.destination[mode], finish, job)[0]
            late = overdue(finish, due)
        label = time, penalty + timing.weight * late, float(parent), float(mode)
        end = _keep(labels, begin, end, label, slopes)
    return end


@inline
def overdue(time: float, due: float) -> float:
    return time - due if time - due > TIE else 0.0


@inline
def _least_rest(scratch: Floats, step: int, time: float) -> float:
    """A lower bound on the makespan plus the penalties to come, from `step` at `time`."""
    at = STEP * step
    return scratch[at + REST] + scratch[at + SLOPE] * max(time - scratch[at + EARLIEST] - TIE, 0.0)


@inline
def _look_ahead(timing: Timing, order: Ints, scratch: Floats) -> None:
    """Fill in each step's REST (as `_least_rest`) and SLOPE (what a second's delay adds to it)."""
    jobs = len(order)
    rest, slope, next_release = scratch[STEP * jobs + EARLIEST], 1.0, -np.inf
    for step in range(jobs, -1, -1):
        job = order[step] if step < jobs else jobs
        clock = scratch[STEP * step + EARLIEST]
        if clock + timing.least_tail[job] < next_release:
            slope = 0.0  # waiting may absorb the delay
        late = overdue(clock, timing.latest[job])
        if late > 0:
            rest += timing.weight * late
            slope += timing.weight
        scratch[STEP * step + REST], scratch[STEP * step + SLOPE] = rest, slope
        next_release = timing.modes.release[job]


@inline
def _keep(
    labels: Floats,
    begin: int,
    end: int,
    label: tuple[float, float, float, float],
    slopes: tuple[float, float],
) -> int:
    """Add a label unless one in `labels[begin:end]` dominates it, and drop those it dominates.

    A second's delay costs between `slopes[0]` and `slopes[1]`. Returns the new end.
    """
    kept = begin
    for other in range(begin, end, LABEL):
        delay, extra = label[0] - labels[other + TIME], label[1] - labels[other + PENALTY]
        if abs(delay) <= TIE:
            delay = 0.0
        # Dominance is transitive, so nothing has been dropped yet if this returns.
        if kept == other and extra + min(delay * slopes[0], delay * slopes[1]) >= -TIE:
            return end
        if extra + max(delay * slopes[0], delay * slopes[1]) > 0:
            for field in range(LABEL):
                labels[kept + field] = labels[other + field]
            kept += LABEL
    if kept - begin == LABEL * MOST_LABELS:
        return kept
    for field in range(LABEL):
        labels[kept + field] = label[field]
    return kept + LABEL


@kernel
def trace_best(
    timing: Timing, order: Ints, scratch: Floats, chosen: Ints, finishes: Floats
) -> float:
    """The objective. Fills `chosen` (n,) and `finishes` (n + 1,) along the best label's path."""
    modes, jobs = timing.modes, len(order)
    _relax(timing, order, scratch)
    cost, label = exact_pass(timing, order, np.inf, scratch)
    finishes[jobs] = scratch[label + TIME]
    for step in range(jobs, -1, -1):
        parent, mode_out = int(scratch[label + PARENT]), int(scratch[label + MODE_OUT])
        finish = scratch[parent + TIME] + modes.tail[mode_out]
        if step < jobs and modes.modes_in[order[step]] > 1:
            chosen[step] = reach_anchor(modes, modes.destination[mode_out], finish, order[step])[1]
        if step > 0:
            chosen[step - 1], finishes[step - 1] = mode_out, finish
        label = parent
    return cost


@inline
def _relax(timing: Timing, order: Ints, scratch: Floats) -> None:
    """The relaxed pass, straight from the modes: one order is not worth a matrix of arcs."""
    modes, jobs = timing.modes, len(order)
    clock, last = 0.0, jobs
    for step in range(jobs + 1):
        job, soonest = order[step] if step < jobs else jobs, np.inf
        for mode in range(modes.first[last], modes.first[last] + modes.modes_out[last]):
            arrival = reach_anchor(modes, modes.destination[mode], clock + modes.tail[mode], job)[0]
            soonest = min(soonest, arrival)
        scratch[STEP * step + EARLIEST] = clock = soonest
        last = job
