"""The cost of routes when the operation that can start first always goes first.

Starts then never fall, so only each ETV's last operation can hold another one up.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import unsigned
from etvsched.solvers.fleet.tables import Tables, Weights, Window, travel
from etvsched.solvers.problem import Records

_ETV = np.dtype(
    [
        ("layer", "i8"),  # of its last operation
        ("column", "i8"),
        ("free", "f8"),
        ("cursor", "i8"),  # its next operation,
        ("next_layer", "i8"),
        ("next_column", "i8"),
        ("direct", "f8"),  # when it could be there,
        ("ready", "f8"),  # and when it may start: infinite if it has none, or must await a job
        ("delay", "f8"),  # all its waiting so far
    ]
)
_LOGGED = np.dtype([("etv", "i8"), ("mode", "i8"), ("start", "f8"), ("cursor", "i8")])


class Run(NamedTuple):
    """What a simulation leaves behind."""

    etvs: Records
    log: Records  # the operations by their starts

    @classmethod
    def empty(cls, etvs: int, jobs: int) -> "Run":
        return cls(np.zeros(etvs, _ETV), np.zeros(2 * jobs, _LOGGED))


@helper
def simulate(tables: Tables, window: Window, weights: Weights, cutoff: float, run: Run) -> float:
    """Infinite if the ETVs wait for each other for ever, or once the cost must exceed `cutoff`."""
    operations = begin(tables, window, run.etvs)
    accrued, steps, failed = 0.0, 0, False
    while steps < operations and not failed:
        charge, hindered = advance(tables, window, weights, run.etvs, run.log[steps])
        accrued, steps = accrued + charge, steps + (charge < np.inf)
        if hindered:
            failed = accrued + cost_of_ends(window.lanes, run.etvs, weights) >= cutoff
    forget(tables, window, run.log[:steps])
    return np.inf if failed else accrued + cost_of_ends(window.lanes, run.etvs, weights)


@inline
def advance(
    tables: Tables, window: Window, weights: Weights, etvs: Records, entry: Any
) -> tuple[float, bool]:
    """Do the operation that can start first, and log it in `entry`.

    Returns the cost of its lateness or waiting, infinite if there is no such operation, and
    whether it was held up or late.
    """
    first = _first_ready(etvs)
    etv = etvs[first]
    start, unloads = etv["ready"], etv["cursor"] & 1
    if start == np.inf:
        return np.inf, True
    mode = window.routes[first, unsigned(etv["cursor"] >> 1)]
    job, end = tables.modes[unsigned(mode)], start + tables.kinematics.handling
    entry["etv"], entry["mode"], entry["start"], entry["cursor"] = first, mode, start, etv["cursor"]
    tardiness, delay = unloads * max(end - job["due"], 0.0), start - etv["direct"]
    charge = weights.tardiness * tardiness + weights.waiting * (1 - unloads) * (
        start - job["release"]
    )
    etv["delay"] += delay
    _operate(tables, etvs, first)
    unblocks = len(tables.links.before) > 0 and unloads
    if unblocks:
        window.finish[job["job"]] = end
    for other in range(len(etvs) if unblocks else 0):
        if etvs[other]["ready"] == np.inf:
            _aim(tables, window, etvs, other, start)
    _aim(tables, window, etvs, first, start)
    return charge, delay + tardiness > 0


@inline
def forget(tables: Tables, window: Window, log: Records) -> None:
    """Take back the finishes that these operations left in the window."""
    for step in range(len(log) if len(tables.links.before) else 0):
        window.finish[tables.modes[log[step]["mode"]]["job"]] = np.inf


@inline
def cost_of_ends(lanes: Records, etvs: Records, weights: Weights) -> float:
    total, last = 0.0, -np.inf
    for index in range(len(lanes)):
        lane = lanes[index]
        end = max(lane["lead"] + lane["work"] + etvs[index]["delay"], lane["floor"]) + lane["tail"]
        total, last = total + end, max(last, end)
    return weights.mean_end * total / len(lanes) + weights.last_end * last


@inline
def begin(tables: Tables, window: Window, etvs: Records) -> int:
    """Returns how many operations the routes hold."""
    operations = 0
    for index in range(len(etvs)):
        etv, lane = etvs[index], window.lanes[index]
        etv["layer"], etv["column"], etv["free"] = lane["layer"], lane["column"], lane["free"]
        etv["cursor"], etv["delay"] = lane["cursor"], 0.0
        operations += 2 * (lane["length"] - 1) - lane["cursor"]
    for index in range(len(etvs)):
        _aim(tables, window, etvs, index, window.clock)
    return operations


@inline
def _first_ready(etvs: Records) -> int:
    first, soonest = 0, etvs[0]["ready"]
    for index in range(1, len(etvs)):
        first = index if etvs[index]["ready"] < soonest else first
        soonest = min(soonest, etvs[index]["ready"])
    return first


@inline
def _operate(tables: Tables, etvs: Records, index: int) -> None:
    """The ETV does its next operation, which may put off those of the others."""
    etv = etvs[index]
    etv["layer"], etv["column"] = etv["next_layer"], etv["next_column"]
    etv["free"] = etv["ready"] + tables.kinematics.handling
    etv["cursor"] += 1
    for other in range(len(etvs)):
        apart = tables.kinematics.apart[other - index, etvs[other]["next_column"] - etv["column"]]
        etvs[other]["ready"] = max(etvs[other]["ready"], etv["free"] + apart)


@inline
def _aim(tables: Tables, window: Window, etvs: Records, index: int, clock: float) -> None:
    """Work out where the ETV's next operation is, and how soon it can start."""
    etv = etvs[index]
    if etv["cursor"] >> 1 == window.lanes[index]["length"] - 1:
        etv["ready"], etv["next_column"] = np.inf, etv["column"]
        return
    mode = tables.modes[unsigned(window.routes[index, unsigned(etv["cursor"] >> 1)])]
    unloads = etv["cursor"] & 1
    layer = etv["next_layer"] = mode["to_layer"] if unloads else mode["from_layer"]
    column = etv["next_column"] = mode["to_column"] if unloads else mode["from_column"]
    way = travel(tables.kinematics, layer - etv["layer"], column - etv["column"])
    etv["direct"] = etv["free"] + way
    ready = max(etv["direct"], clock, mode["release"], clear_from(tables, etvs, index, column))
    if len(tables.links.before) and not unloads:
        ready = max(ready, parents_finish(tables, window.finish, mode["job"]))
    etv["ready"] = ready


@inline
def clear_from(tables: Tables, etvs: Records, index: int, column: int) -> float:
    """The rule on pairs: when the others' last operations let this ETV start one at `column`."""
    moment = -np.inf
    for other in range(len(etvs)):
        apart = tables.kinematics.apart[index - other, column - etvs[other]["column"]]
        moment = max(moment, etvs[other]["free"] + apart)
    return moment


@inline
def parents_finish(tables: Tables, finish: Floats, job: int) -> float:
    links, moment = tables.links, -np.inf
    for link in range(links.first_before[job], links.first_before[job + 1]):
        moment = max(moment, finish[links.before[link]])
    return moment
