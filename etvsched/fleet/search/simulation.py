"""The cost of routes when the operation that can start first always goes first.

Starts then never fall, so only each ETV's last operation can hold another one up.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.fleet.problem import Records
from etvsched.fleet.search.tables import Tables, Weights, Window, travel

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
_LOGGED = np.dtype([("etv", "i8"), ("mode", "i8"), ("start", "f8")])


class Run(NamedTuple):
    """What a simulation leaves behind."""

    etvs: Records
    log: Records  # the operations by their starts

    @classmethod
    def empty(cls, etvs: int, jobs: int) -> "Run":
        return cls(np.zeros(etvs, _ETV), np.zeros(2 * jobs, _LOGGED))


@helper
def simulate(
    tables: Tables, window: Window, weights: Weights, cutoff: float, run: Run
) -> tuple[float, float]:
    """The cost, and the part of it that lateness and waiting make.

    The cost is infinite if the ETVs wait for each other for ever, or once it must exceed `cutoff`.
    """
    etvs, handling = run.etvs, tables.kinematics.handling
    ordered = len(tables.links.before) > 0
    operations = _begin(tables, window, etvs)
    accrued, steps, failed = 0.0, 0, False
    while steps < min(operations, window.horizon) and not failed:
        first = _first_ready(etvs)
        etv = etvs[first]
        start, mode = etv["ready"], window.routes[first, etv["cursor"] >> 1]
        if start == np.inf:
            failed = True
            break
        entry, job = run.log[steps], tables.modes[mode]
        entry["etv"], entry["mode"], entry["start"] = first, mode, start
        steps += 1

        unloads, late = etv["cursor"] & 1, False
        if unloads:
            late = start + handling > job["due"]
            accrued += weights.lateness * max(start + handling - job["due"], 0.0)
            window.finish[job["job"]] = start + handling
        else:
            accrued += weights.waiting * (start - job["release"])
        if start > etv["direct"] or late:
            etv["delay"] += start - etv["direct"]
            failed = accrued + cost_of_ends(window.lanes, etvs, weights) > cutoff

        _operate(tables, etvs, first)
        for other in range(len(etvs)):
            if other == first or (ordered and unloads and etvs[other]["ready"] == np.inf):
                _aim(tables, window, etvs, other, start)
    if steps < operations and not failed:
        _count_pending(window, etvs, run.log[steps - 1]["start"] if steps else window.clock)
    for step in range(steps if ordered else 0):  # leave the window as it was
        window.finish[tables.modes[run.log[step]["mode"]]["job"]] = np.inf
    return np.inf if failed else accrued + cost_of_ends(window.lanes, etvs, weights), accrued


@inline
def cost_of_ends(lanes: Records, etvs: Records, weights: Weights) -> float:
    total, last = 0.0, -np.inf
    for index in range(len(lanes)):
        lane = lanes[index]
        end = max(lane["lead"] + lane["work"] + etvs[index]["delay"], lane["floor"]) + lane["tail"]
        total, last = total + end, max(last, end)
    return weights.mean_end * total / len(lanes) + weights.last_end * last


@inline
def _begin(tables: Tables, window: Window, etvs: Records) -> int:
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
def _count_pending(window: Window, etvs: Records, clock: float) -> None:
    """At the horizon. Left out, it would pay to hold an ETV up until then."""
    for index in range(len(etvs)):
        etv = etvs[index]
        if etv["cursor"] >> 1 < window.lanes[index]["length"] - 1:
            start = etv["ready"] if etv["ready"] < np.inf else clock
            etv["delay"] += max(start - etv["direct"], 0.0)


@inline
def _first_ready(etvs: Records) -> int:
    first = 0
    for index in range(1, len(etvs)):
        first = index if etvs[index]["ready"] < etvs[first]["ready"] else first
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
    mode, unloads = tables.modes[window.routes[index, etv["cursor"] >> 1]], etv["cursor"] & 1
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


@helper
def can_finish(tables: Tables, window: Window, places: Ints) -> bool:
    """Whether the routes keep the precedence to their ends, beyond the horizon too."""
    routes, lanes, finish = window.routes, window.lanes, window.finish
    for etv in range(len(lanes)):
        places[etv] = lanes[etv]["cursor"] >> 1
    moved, stuck = True, False
    while moved:
        moved = stuck = False
        for etv in range(len(lanes)):
            while places[etv] < lanes[etv]["length"] - 1:
                job = tables.modes[routes[etv, places[etv]]]["job"]
                if parents_finish(tables, finish, job) == np.inf:
                    stuck = True
                    break
                finish[job], moved = 0.0, True
                places[etv] += 1
    for etv in range(len(lanes)):
        for place in range(lanes[etv]["cursor"] >> 1, places[etv]):
            finish[tables.modes[routes[etv, place]]["job"]] = np.inf
    return not stuck
