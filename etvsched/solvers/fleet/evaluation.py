"""The times and the cost of given sequences, by non-delay scheduling.

Of the ETVs' next operations, the one that can start first always goes first. Starts then never
fall, so only each ETV's last operation can hold another one up, by its separation time.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats, Records
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import unsigned
from etvsched.solvers import rules
from etvsched.solvers.fleet.arrays import SearchData, Weights, Window
from etvsched.solvers.penalties import overrun
from etvsched.solvers.problem import travel

_PROGRESS = np.dtype(
    [
        ("layer", "i8"),  # of the ETV's last operation,
        ("column", "i8"),
        ("free", "f8"),  # and when that ends
        ("cursor", "i8"),  # its next operation,
        ("next_layer", "i8"),
        ("next_column", "i8"),
        ("direct", "f8"),  # when it could be there,
        ("ready", "f8"),  # and when it may start: infinite if it has none, or must await a job
        ("delay", "f8"),  # all its waiting so far
    ]
)
# In a log, only the parity of `cursor` counts: 1 for an unloading.
_OPERATION = np.dtype([("etv", "i8"), ("mode", "i8"), ("start", "f8"), ("cursor", "i8")])


class Evaluation(NamedTuple):
    """The arrays that an evaluation fills."""

    etvs: Records  # (ETVs,) how far each has come
    log: Records  # (2 × jobs,) the operations by their starts

    @classmethod
    def empty(cls, etvs: int, jobs: int) -> "Evaluation":
        return cls(np.zeros(etvs, _PROGRESS), np.zeros(2 * jobs, _OPERATION))


@helper
def evaluate(
    data: SearchData,
    window: Window,
    weights: Weights,
    cutoff: float,
    last_release: float,
    out: Evaluation,
) -> float:
    """The cost of a whole day: infinite in a deadlock, or as soon as it must exceed `cutoff`."""
    rules.first_attempt(window.rules, last_release)
    while True:
        cost = _attempt(data, window, weights, cutoff, out)
        makespan = np.inf if cost == np.inf else last_release
        for etv in range(len(out.etvs)):
            makespan = max(makespan, out.etvs[etv]["free"])
        if not rules.try_again(window.rules, makespan):
            return cost


@inline
def _attempt(
    data: SearchData, window: Window, weights: Weights, cutoff: float, out: Evaluation
) -> float:
    operations = begin(data, window, out.etvs)
    accrued, steps, failed = 0.0, 0, False
    while steps < operations and not failed:
        charge, hindered = advance(data, window, weights, out.etvs, out.log[steps])
        accrued, steps = accrued + charge, steps + (charge < np.inf)
        if hindered:
            failed = accrued + cost_of_ends(window.summaries, out.etvs, weights) >= cutoff
    undo(data, window, out.log[:steps])
    return np.inf if failed else accrued + cost_of_ends(window.summaries, out.etvs, weights)


@inline
def begin(data: SearchData, window: Window, etvs: Records) -> int:
    """Put the ETVs at the start of the window. Returns how many operations it holds."""
    operations = 0
    for index in range(len(etvs)):
        etv, given = etvs[index], window.summaries[index]
        etv["layer"], etv["column"], etv["free"] = given["layer"], given["column"], given["free"]
        etv["cursor"], etv["delay"] = given["cursor"], 0.0
        operations += 2 * (given["length"] - 1) - given["cursor"]
    for index in range(len(etvs)):
        _plan_next(data, window, etvs, index, window.clock)
    return operations


@inline
def advance(
    data: SearchData, window: Window, weights: Weights, etvs: Records, entry: Any
) -> tuple[float, bool]:
    """Do the operation that can start first, and log it in `entry`.

    Returns the cost of its penalties or wait, infinite if no operation can start, and whether it
    was held up or late.
    """
    first = _first_ready(etvs)
    etv = etvs[first]
    start, unloads = etv["ready"], etv["cursor"] & 1
    if start == np.inf:
        return np.inf, True
    mode = window.sequences[first, unsigned(etv["cursor"] >> 1)]
    job = data.modes[unsigned(mode)]
    end = start + job["handling"]
    entry["etv"], entry["mode"], entry["start"], entry["cursor"] = first, mode, start, etv["cursor"]
    delay, charge = start - etv["direct"], weights.wait * (start - job["release"])
    late = 0.0
    if unloads:
        late = overrun(data.penalties, unsigned(job["job"]), end)
        charge = weights.overrun * late
    etv["delay"] += delay
    _operate(data, etvs, first, end)
    rules.enter(window.rules, job, unloads, end)
    unblocks = len(data.links.before) > 0 and unloads
    if unblocks:
        window.finish[job["job"]] = end
    # Under rules, any delay may bring another operation up against a gate or a reservation.
    for other in range(len(etvs) if unblocks or rules.exist(window.rules) else 0):
        if other != first and (etvs[other]["ready"] == np.inf or rules.exist(window.rules)):
            _plan_next(data, window, etvs, other, start)
    _plan_next(data, window, etvs, first, start)
    return charge, delay + late > 0


@inline
def undo(data: SearchData, window: Window, log: Records) -> None:
    """Take back what these operations wrote into the window."""
    for step in range(len(log) if len(data.links.before) or rules.exist(window.rules) else 0):
        mode = data.modes[log[step]["mode"]]
        window.finish[mode["job"]] = np.inf
        rules.take_back(window.rules, mode, log[step]["cursor"] & 1)


@inline
def redo(data: SearchData, window: Window, log: Records) -> None:
    """Write these operations into the window, as `advance` did."""
    for step in range(len(log) if len(data.links.before) or rules.exist(window.rules) else 0):
        mode, unloads = data.modes[log[step]["mode"]], log[step]["cursor"] & 1
        end = log[step]["start"] + mode["handling"]
        if unloads:
            window.finish[mode["job"]] = end
        rules.enter(window.rules, mode, unloads, end)


@inline
def cost_of_ends(summaries: Records, etvs: Records, weights: Weights) -> float:
    """The cost of the sequences' ends, if no ETV waits any more than it has so far."""
    total, last = 0.0, -np.inf
    for index in range(len(summaries)):
        summary = summaries[index]
        arrival = summary["source_end"] + summary["duration"] + etvs[index]["delay"]
        end = max(arrival, summary["sink_release"]) + summary["tail"]
        total, last = total + end, max(last, end)
    return weights.mean_end * total / len(summaries) + weights.last_end * last


@inline
def _first_ready(etvs: Records) -> int:
    first, soonest = 0, etvs[0]["ready"]
    for index in range(1, len(etvs)):
        first = index if etvs[index]["ready"] < soonest else first
        soonest = min(soonest, etvs[index]["ready"])
    return first


@inline
def _operate(data: SearchData, etvs: Records, index: int, end: float) -> None:
    """The ETV does its next operation, which may put off those of the others."""
    etv = etvs[index]
    etv["layer"], etv["column"] = etv["next_layer"], etv["next_column"]
    etv["free"] = end
    etv["cursor"] += 1
    for other in range(len(etvs)):
        separation = data.kinematics.separation[
            other - index, etvs[other]["next_column"] - etv["column"]
        ]
        etvs[other]["ready"] = max(etvs[other]["ready"], etv["free"] + separation)


@inline
def _plan_next(data: SearchData, window: Window, etvs: Records, index: int, clock: float) -> None:
    """Work out where the ETV's next operation is, and how soon after `clock` it can start."""
    etv = etvs[index]
    if etv["cursor"] >> 1 == window.summaries[index]["length"] - 1:
        etv["ready"], etv["next_column"] = np.inf, etv["column"]
        return
    mode = data.modes[unsigned(window.sequences[index, unsigned(etv["cursor"] >> 1)])]
    unloads = etv["cursor"] & 1
    layer = etv["next_layer"] = mode["to_layer"] if unloads else mode["from_layer"]
    column = etv["next_column"] = mode["to_column"] if unloads else mode["from_column"]
    move = travel(data.kinematics, layer - etv["layer"], column - etv["column"])
    etv["direct"] = etv["free"] + move
    ready = max(etv["direct"], clock, mode["release"], clear_from(data, etvs, index, column))
    if len(data.links.before) and not unloads:
        ready = max(ready, predecessors_finish(data, window.finish, mode["job"]))
    kinematics, job = data.kinematics, mode["job"]
    etv["ready"] = rules.allowed_start(
        window.rules, kinematics, mode, job, index, etv, unloads, ready
    )


@inline
def clear_from(data: SearchData, etvs: Records, index: int, column: int) -> float:
    """When the other ETVs' last operations let this one start an operation at `column`."""
    moment = -np.inf
    for other in range(len(etvs)):
        separation = data.kinematics.separation[index - other, column - etvs[other]["column"]]
        moment = max(moment, etvs[other]["free"] + separation)
    return moment


@inline
def predecessors_finish(data: SearchData, finish: Floats, job: int) -> float:
    """The last `finish` of the jobs that this one must follow."""
    links, moment = data.links, -np.inf
    for link in range(links.first_before[job], links.first_before[job + 1]):
        moment = max(moment, finish[links.before[link]])
    return moment
