"""How the rules of the terminal delay an operation, compiled. A new rule goes into `allowed_start`.

`model/timing/timetable.py` applies the same rules in plain Python, to the ETVs' real moves. Where
`rules` is None, numba drops the rest of each function, so a terminal without rules pays nothing.
"""

from typing import Any

import numpy as np

from etvsched.arrays import Floats, Records
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.solvers.problem import Kinematics, Problem, travel
from etvsched.solvers.rule_arrays import RuleState

_TIE = 1e-9  # s


@inline
def exist(rules: RuleState | None) -> bool:
    """Whether there are any."""
    if rules is None:  # noqa: SIM103 (numba resolves only this form when it compiles)
        return False
    return True


@inline
def allowed_start(
    rules: RuleState | None,
    kinematics: Kinematics,
    mode: Any,
    job: int,
    etv: int,
    last: Any,
    unloads: int,
    start: float,
) -> float:
    """The first time from `start` on at which the rules allow a job's loading, or its unloading.

    `last` has the layer and column of the ETV's last operation, and when that ended: `free`.
    Layer 0 stands for anywhere. The result is infinite for an unloading that would run into the
    ETV's own outage; the job is then noted in `rules.overrun`, for `try_again`.
    """
    if rules is None:
        return start
    if start == np.inf:
        return start
    if not len(rules.arrays.reservations):
        return _at_gate(rules, mode, unloads, start)
    if unloads:
        return _allowed_unloading(rules, kinematics, mode, job, etv, last["free"], start)
    return _allowed_loading(rules, kinematics, mode, etv, last, max(start, rules.not_before[job]))


@inline
def enter(rules: RuleState | None, mode: Any, unloads: int, end: float) -> None:
    """A visit takes one of its gate's places. They are freed in turn, each by a clearing time."""
    if rules is None:
        return
    if _is_visit(mode, unloads):
        gate = mode["gate_id"]
        top = rules.tops[gate]
        rules.frees[top] = max(end, rules.frees[top - 1]) + rules.arrays.gates[gate]["clearing"]
        rules.tops[gate] = top + 1


@inline
def take_back(rules: RuleState | None, mode: Any, unloads: int) -> None:
    """Undo `enter`."""
    if rules is None:
        return
    if _is_visit(mode, unloads):
        rules.tops[mode["gate_id"]] -= 1


@inline
def first_attempt(rules: RuleState | None, last_release: float) -> None:
    """Forget what `try_again` has learnt, before a new plan is timed."""
    if rules is None:
        return
    rules.horizon[0], rules.overrun[0] = np.nextafter(last_release, np.inf), -1
    for job in range(len(rules.not_before) if len(rules.arrays.reservations) else 0):
        rules.not_before[job] = 0.0


@inline
def try_again(rules: RuleState | None, makespan: float) -> bool:
    """Whether a timing broke an outage; if so, the next one will not in the same way.

    The makespan is infinite if the timing did not get to the end.
    """
    if rules is None:
        return False
    job, rules.overrun[0] = int(rules.overrun[0]), -1
    if makespan == np.inf:
        if job >= 0:
            rules.not_before[job] = rules.overrun[1]
        return job >= 0
    for reservation in rules.arrays.reservations:
        if reservation["outage"] and rules.horizon[0] <= reservation["begin"] < makespan - _TIE:
            rules.horizon[0] = makespan
            return True
    return False


def soonest_modes(
    problem: Problem, etv: int, rules: RuleState | None, at_once: bool = True
) -> tuple[Floats, Floats]:
    """For each mode: when its loading could start on this ETV, and when the job could end.

    That is as the ETV's next job; or else, if not `at_once`, at the soonest after any other jobs.
    """
    modes = problem.modes
    load_starts = np.maximum(problem.arrivals(etv), problem.release[problem.job_of_mode])
    finishes = load_starts + problem.durations
    if problem.etvs > 1 and not problem.mid_shift:
        finishes = np.maximum(
            finishes, problem.clear_from(etv, modes["to_column"]) + modes["handling"]
        )
    if rules:
        last = problem.first_operations[etv : etv + 1]
        last["layer"] *= at_once  # layer 0: the ETV may be anywhere by then
        _delay_modes(rules, problem.kinematics, modes, etv, last, load_starts, finishes)
    return load_starts, finishes


@kernel
def _delay_modes(
    rules: RuleState,
    kinematics: Kinematics,
    modes: Records,
    etv: int,
    last: Records,
    load_starts: Floats,
    finishes: Floats,
) -> None:
    for index in range(len(modes)):
        mode = modes[index]  # its job's number does not matter: `rules.not_before` is all zero
        start = allowed_start(rules, kinematics, mode, 0, etv, last[0], 0, load_starts[index])
        if start < np.inf:
            unloading = max(
                _direct_unloading(kinematics, mode, start), finishes[index] - mode["handling"]
            )
            finishes[index] = conflict_free_start(rules, mode, etv, 1, unloading) + mode["handling"]
        load_starts[index] = start


@inline
def _at_gate(rules: RuleState, mode: Any, unloads: int, start: float) -> float:
    """A visit needs a free place, and overlaps no outage of its gate."""
    if not _is_visit(mode, unloads):
        return start
    gate, outages = rules.arrays.gates[mode["gate_id"]], rules.arrays.gate_outages
    if gate["clearing"]:
        start = max(start, rules.frees[rules.tops[mode["gate_id"]] - gate["places"]])
    for outage in range(gate["first_outage"], gate["end_outage"]):
        if start + mode["handling"] <= outages[outage, 0] + _TIE:
            break
        start = max(start, outages[outage, 1])
    return start


@helper
def conflict_free_start(rules: RuleState, mode: Any, etv: int, unloads: int, start: float) -> float:
    """The first start that suits the gate, and keeps clear of the other ETVs' reservations."""
    reservations, column = rules.arrays.reservations, _column(mode, unloads)
    while True:
        start = allowed = _at_gate(rules, mode, unloads, start)
        for index in range(len(reservations)):
            other, separation = reservations[index], rules.arrays.separations[index, etv, column]
            if other["etv"] != etv and _counts(rules, other):  # noqa: SIM102
                if start + mode["handling"] + separation > other["begin"] + _TIE:
                    start = max(start, other["end"] + separation)
        if start == allowed:
            return start


@helper
def _allowed_loading(
    rules: RuleState, kinematics: Kinematics, mode: Any, etv: int, last: Any, start: float
) -> float:
    """No task is interrupted: one that cannot end before its ETV's reservation comes after it."""
    reservations = rules.arrays.reservations
    start = conflict_free_start(rules, mode, etv, 0, start)
    move = travel(
        kinematics, mode["from_layer"] - last["layer"], mode["from_column"] - last["column"]
    )
    for index in range(len(reservations)):
        own = reservations[index]
        if own["etv"] != etv or own["end"] <= last["free"] or not _binds_own(rules, index):
            continue
        unloading = conflict_free_start(
            rules, mode, etv, 1, _direct_unloading(kinematics, mode, start)
        )
        if _keeps(rules, kinematics, mode, index, unloading):
            break
        if own["layer"]:
            move = _move_from(rules, kinematics, index, mode["from_layer"], mode["from_column"])
        elif not last["layer"]:
            move = 0.0
        start = conflict_free_start(rules, mode, etv, 0, max(start, own["end"] + move))
    return start


@helper
def _allowed_unloading(
    rules: RuleState,
    kinematics: Kinematics,
    mode: Any,
    job: int,
    etv: int,
    loaded: float,
    start: float,
) -> float:
    reservations = rules.arrays.reservations
    start = conflict_free_start(rules, mode, etv, 1, start)
    for index in range(len(reservations)):
        own = reservations[index]
        if own["etv"] == etv and own["end"] > loaded and _binds_own(rules, index):
            if _keeps(rules, kinematics, mode, index, start):
                break
            rules.overrun[0], rules.overrun[1] = job, own["end"]
            return np.inf
    return start


@inline
def _keeps(
    rules: RuleState, kinematics: Kinematics, mode: Any, index: int, unloading: float
) -> bool:
    """Whether an ETV that starts to unload then can still be at its reservation in time."""
    own, move = rules.arrays.reservations[index], 0.0
    if own["layer"]:
        move = _move_from(rules, kinematics, index, mode["to_layer"], mode["to_column"])
    return unloading + mode["handling"] + move <= own["begin"] + _TIE


@inline
def _move_from(
    rules: RuleState, kinematics: Kinematics, index: int, layer: int, column: int
) -> float:
    own = rules.arrays.reservations[index]
    return max(
        kinematics.lift[layer - own["layer"]], rules.arrays.separations[index, own["etv"], column]
    )


@inline
def _binds_own(rules: RuleState, index: int) -> bool:
    """Whether its own ETV's jobs must fit around it. A begun job's operations bind only others."""
    own = rules.arrays.reservations[index]
    return _counts(rules, own) and rules.arrays.separations[index, own["etv"], 0] > -np.inf


@inline
def _counts(rules: RuleState, reservation: Any) -> bool:
    return not reservation["outage"] or reservation["begin"] < rules.horizon[0]


@inline
def _direct_unloading(kinematics: Kinematics, mode: Any, load_start: float) -> float:
    layers, columns = mode["to_layer"] - mode["from_layer"], mode["to_column"] - mode["from_column"]
    return load_start + mode["handling"] + travel(kinematics, layers, columns)


@inline
def _is_visit(mode: Any, unloads: int) -> bool:
    """Whether it is this one of the mode's two operations that takes place at the gate."""
    return bool(mode["from_gate"] != unloads)


@inline
def _column(mode: Any, unloads: int) -> int:
    return mode["to_column"] if unloads else mode["from_column"]
