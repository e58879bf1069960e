"""A schedule as its slots see it: who does what in which order, and what each second costs.

With the order fixed, the objective and the waiting are nearly linear in the times of the moves.
A second of a move delays all that follows, until the ETV next waits for a release.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline, kernel

NONE = -1
# A pause or a margin of this length halves what a delay before it costs. Without it, moves would
# spend the slack that keeps a task on time, since at the margin it is free.
_HALF_LIFE = 20.0  # s
_WAITING = 1e-4  # the cost of a second for which a load waits: it only breaks ties
_DRIVING = 1e-6  # and of one that delays nothing
DECISIVE = 0.1  # a higher cost is the objective's


class Geometry(NamedTuple):
    layer: Ints  # by place
    column: Ints
    lift: Floats  # by the layers crossed
    drive: Floats


class Rounds(NamedTuple):
    """Arrays by task, the tasks in the order of their loading. `slot` and `gate` are places."""

    slot: Ints
    gate: Ints
    from_gate: Ints  # 1 if it is loaded at the gate
    before: Ints  # the task that its ETV does just before, or NONE
    after: Ints
    start: Ints  # where its ETV stands at second 0
    first_gate: Ints  # (n + 1,) into `gates`, which lists those that it may use
    gates: Ints
    nearest_gate: bool
    per_empty: Floats  # the cost of a second of its empty move
    per_loaded: Floats


class Timetable(NamedTuple):
    """Arrays by task."""

    release: Floats
    due: Floats
    held_before: Floats  # by other ETVs, before its load; taken as fixed
    fixed: Floats  # its handling, and for how long it is held up while loaded
    lateness_weight: float


@inline
def travel(geometry: Geometry, here: int, there: int) -> float:
    layer, column = geometry.layer, geometry.column
    lift = geometry.lift[abs(layer[here] - layer[there])]
    return float(max(lift, geometry.drive[abs(column[here] - column[there])]))


@inline
def pickup(rounds: Rounds, task: int) -> int:
    return int(rounds.gate[task] if rounds.from_gate[task] else rounds.slot[task])


@inline
def dropoff(rounds: Rounds, task: int) -> int:
    return int(rounds.slot[task] if rounds.from_gate[task] else rounds.gate[task])


@inline
def comes_from(rounds: Rounds, task: int) -> int:
    before = rounds.before[task]
    return int(rounds.start[task]) if before == NONE else dropoff(rounds, before)


@inline
def cost_around(geometry: Geometry, rounds: Rounds, task: int) -> float:
    """Of the three moves that the task's slot and gate bear on."""
    pick, drop, after = pickup(rounds, task), dropoff(rounds, task), rounds.after[task]
    cost = rounds.per_empty[task] * travel(geometry, comes_from(rounds, task), pick)
    cost += rounds.per_loaded[task] * travel(geometry, pick, drop)
    if after != NONE:
        cost += rounds.per_empty[after] * travel(geometry, drop, pickup(rounds, after))
    return float(cost)


@kernel
def reprice(geometry: Geometry, rounds: Rounds, timetable: Timetable, share: float) -> None:
    """Time the rounds, and move their prices by `share` towards what a second then costs."""
    tasks = len(rounds.slot)
    finish, pause, delaying = np.empty(tasks), np.empty(tasks), np.empty(tasks)
    for task in range(tasks):
        before, pick = rounds.before[task], pickup(rounds, task)
        arrival = travel(geometry, comes_from(rounds, task), pick)
        arrival += 0.0 if before == NONE else finish[before]
        pause[task] = max(timetable.release[task] - arrival, 0.0)
        loading = arrival + pause[task] + timetable.held_before[task]
        finish[task] = loading + travel(geometry, pick, dropoff(rounds, task))
        finish[task] += timetable.fixed[task]
    end = finish.max()
    for task in range(tasks - 1, -1, -1):
        after = rounds.after[task]
        loaded = _faded(end - finish[task]) if after == NONE else delaying[after]
        loaded += timetable.lateness_weight * _faded(timetable.due[task] - finish[task])
        delaying[task] = (loaded + _WAITING) * _faded(pause[task])
        rounds.per_loaded[task] += share * (loaded + _DRIVING - rounds.per_loaded[task])
        rounds.per_empty[task] += share * (delaying[task] + _DRIVING - rounds.per_empty[task])


@inline
def _faded(slack: float) -> float:
    return float(0.5 ** (max(slack, 0.0) / _HALF_LIFE))
