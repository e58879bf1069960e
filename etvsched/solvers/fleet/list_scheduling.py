"""Gates and ETVs by list scheduling: each job in turn takes those that finish it soonest.

Where gates can be full or closed, the quickest gate for a transition is often a poor one. The times
here are only estimates, since each job is timed whole before the next. `etvs` is scratch space,
with an evaluation's record for each ETV.
"""

from typing import Any

import numpy as np

from etvsched.arrays import Ints, Records
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.solvers.fleet.arrays import SearchData, Window
from etvsched.solvers.fleet.evaluation import clear_from
from etvsched.solvers.problem import travel
from etvsched.solvers.rule_arrays import RuleState
from etvsched.solvers.rules import allowed_start, conflict_free_start, enter, first_attempt

_NO_JOB = -1


@helper
def choose_gates(
    rules: RuleState | None, data: SearchData, window: Window, first_mode: Ints, etvs: Records
) -> bool:
    """Change the modes in the window's sequences. Returns False, and does nothing, without rules.

    The ETV that is free first always goes next.
    """
    if rules is None:
        return False
    _begin(rules, window, etvs)
    while True:
        etv = -1
        for other in range(len(etvs)):
            has_jobs = etvs[other]["cursor"] < window.summaries[other]["length"] - 1
            if has_jobs and (etv < 0 or etvs[other]["free"] < etvs[etv]["free"]):
                etv = other
        if etv < 0:
            break
        sequence, place = window.sequences[etv], etvs[etv]["cursor"]
        job, after = data.modes[sequence[place]]["job"], data.modes[sequence[place + 1]]
        next_job = _NO_JOB if after["nowhere"] else after["job"]
        choice = _best_mode(rules, data, window, first_mode, etvs, etv, job, next_job)
        sequence[place] = _take(rules, data, etvs[etv], choice)
    for gate in range(len(rules.tops)):
        rules.tops[gate] = rules.first_tops[gate]
    return True


@kernel
def choose_etvs(
    rules: RuleState, data: SearchData, window: Window, first_mode: Ints, etvs: Records, order: Ints
) -> Ints:
    """An ETV for each job, from a window with empty sequences."""
    etv_of_job = np.zeros(len(order), np.int64)
    _begin(rules, window, etvs)
    for job in order:
        best = (np.inf, -1, 0.0, 0.0)
        for etv in range(len(etvs)):
            choice = _best_mode(rules, data, window, first_mode, etvs, etv, job, _NO_JOB)
            if choice[0] < best[0]:
                best, etv_of_job[job] = choice, etv
        _take(rules, data, etvs[etv_of_job[job]], best)
    return etv_of_job


@inline
def _begin(rules: RuleState, window: Window, etvs: Records) -> None:
    first_attempt(rules, np.inf)
    for etv in range(len(etvs)):
        own, given = etvs[etv], window.summaries[etv]
        own["layer"], own["column"], own["free"] = given["layer"], given["column"], given["free"]
        own["cursor"] = 1


@helper
def _best_mode(
    rules: RuleState,
    data: SearchData,
    window: Window,
    first_mode: Ints,
    etvs: Records,
    etv: int,
    job: int,
    next_job: int,
) -> tuple[float, int, float, float]:
    """How soon the ETV could be at `next_job`; and the mode, load start and finish for that."""
    own, kinematics, best = etvs[etv], data.kinematics, (np.inf, -1, 0.0, 0.0)
    for index in range(first_mode[job], first_mode[job + 1]):
        mode = data.modes[index]
        if not mode["etvs"] >> etv & 1:
            continue
        layers, columns = mode["from_layer"] - own["layer"], mode["from_column"] - own["column"]
        load = max(own["free"] + travel(kinematics, layers, columns), mode["release"], window.clock)
        load = max(load, clear_from(data, etvs, etv, mode["from_column"]))
        load = allowed_start(rules, kinematics, mode, job, etv, own, 0, load)
        unload = load + mode["charge_in"] + mode["charge_out"] - mode["handling"]
        unload = max(unload, clear_from(data, etvs, etv, mode["to_column"]))
        finish = onward = conflict_free_start(rules, mode, etv, 1, unload) + mode["handling"]
        if next_job != _NO_JOB and not mode["from_gate"] and finish < best[0]:
            onward += _least_move(data, first_mode, mode, next_job)
        if onward < best[0]:
            best = onward, index, load, finish
    return best


@inline
def _take(
    rules: RuleState, data: SearchData, own: Any, choice: tuple[float, int, float, float]
) -> int:
    """Let an ETV do a job as `_best_mode` chose. Returns the mode."""
    _, index, load, finish = choice
    mode = data.modes[index]
    own["layer"], own["column"], own["free"] = mode["to_layer"], mode["to_column"], finish
    own["cursor"] += 1
    enter(rules, mode, 0, load + mode["handling"])
    enter(rules, mode, 1, finish)
    return index


@inline
def _least_move(data: SearchData, first_mode: Ints, mode: Any, job: int) -> float:
    """The shortest empty move from a mode to a job."""
    least = np.inf
    for other in data.modes[first_mode[job] : first_mode[job + 1]]:
        layers = other["from_layer"] - mode["to_layer"]
        least = min(
            least, travel(data.kinematics, layers, other["from_column"] - mode["to_column"])
        )
    return least
