"""From a schedule to the same order with better slots."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.slots.local_search.lanes import lanes_of
from etvsched.solvers.slots.local_search.rounds import (
    DECISIVE,
    Geometry,
    Rounds,
    Timetable,
    reprice,
)
from etvsched.solvers.slots.local_search.slot_moves import (
    Move,
    Stays,
    anneal_slots,
)
from etvsched.solvers.slots.nearest import route_of
from etvsched.solvers.slots.rack import NONE, Rack

_STAGES = 24  # of cooling. The prices are renewed, and the deadline is checked, between two.
_COOLING_RANGE = 30
_REPRICING = 0.3  # the share by which prices follow the times; in full, they would oscillate


class Effort(NamedTuple):
    heat: float  # s: what a worse slot may cost at the outset
    proposals: int
    seed: int
    for_waiting: bool = False  # leave alone the loads that bear on the objective


def reslot(rack: Rack, schedule: Schedule, effort: Effort, deadline: Deadline) -> Route:
    """Each task keeps its turn and its ETV. The result is legal, and mostly better."""
    order = np.array([rack.scenario.index_of[step.task.id] for step in schedule.steps])
    geometry = Geometry(rack.layer, rack.column, rack.lift, rack.drive)
    lanes = lanes_of(rack, schedule)
    rounds, timetable = _rounds(rack, schedule, order, lanes), _timetable(rack, schedule, order)
    stays = _stays(rack, schedule, order, rounds.slot, lanes)
    move = Move.seeded(effort.seed)
    reprice(geometry, rounds, timetable, 1.0)
    stays = _focused(stays, rounds, effort.for_waiting)
    for heat in np.geomspace(effort.heat, effort.heat / _COOLING_RANGE, _STAGES).tolist():
        anneal_slots(geometry, rounds, stays, move, heat, effort.proposals // _STAGES)
        if deadline.passed:
            break
        reprice(geometry, rounds, timetable, _REPRICING)
    etvs = [step.etv for step in schedule.steps] if rack.scenario.fleet else ()
    return replace(route_of(rack, order.tolist(), stays.slot), etvs=etvs)


def _focused(stays: Stays, rounds: Rounds, for_waiting: bool) -> Stays:
    """The loads that bear on the objective start half of the moves, or else take part in none."""
    bearing = np.append(rounds.per_loaded, 0.0)[stays.tasks].max(axis=1) > DECISIVE
    need = np.where(bearing & for_waiting, NONE, stays.need)
    movable, decisive = np.flatnonzero(need != NONE), np.flatnonzero(bearing & (need != NONE))
    if not len(movable):
        return stays._replace(need=need)
    more = np.resize(decisive, len(movable)) if len(decisive) else decisive
    return stays._replace(need=need, drawn=np.append(movable, more))


def _rounds(rack: Rack, schedule: Schedule, order: Ints, lanes: Ints) -> Rounds:
    steps, scenario = schedule.steps, rack.scenario
    etv = np.array([step.etv for step in steps])
    before, after = np.full((2, len(steps)), NONE)
    for each in rack.rail.etvs:
        own = np.flatnonzero(etv == each)
        before[own[1:]], after[own[:-1]] = own[:-1], own[1:]
    allowed, column = [rack.gates_of(task) for task in order], rack.column.tolist()
    usable = [
        [gate for gate in gates.values() if first <= column[gate] <= last]
        for gates, (first, last) in zip(allowed, lanes.tolist(), strict=True)
    ]
    return Rounds(
        slot=np.array([rack.number_of[step.task.slot] for step in steps]),
        gate=np.array([gates[step.gate] for gates, step in zip(allowed, steps, strict=True)]),
        from_gate=np.array([scenario.loads_at_gate(step.task) for step in steps], np.int64),
        before=before,
        after=after,
        start=rack.starts[etv - 1],
        first_gate=np.cumsum([0, *map(len, usable)]),
        gates=np.array([gate for gates in usable for gate in gates]),
        nearest_gate=scenario.rules.gates == "nearest",
        per_empty=np.zeros(len(steps)),
        per_loaded=np.zeros(len(steps)),
    )


def _timetable(rack: Rack, schedule: Schedule, order: Ints) -> Timetable:
    steps, release = schedule.steps, rack.release[order]
    unhindered = np.maximum([step.start + step.empty for step in steps], release)
    return Timetable(
        release=release,
        due=rack.due[order],
        held_before=np.array([step.load_start for step in steps]) - unhindered,
        fixed=np.array([step.handling + step.held_up for step in steps], float),
        lateness_weight=float(schedule.rules.lateness_weight),
    )


def _stays(rack: Rack, schedule: Schedule, order: Ints, slot_by_turn: Ints, lanes: Ints) -> Stays:
    turn = np.append(np.argsort(order), NONE)  # the last is for NONE
    tasks = np.column_stack([turn[rack.store], turn[rack.retrieval]])
    # Ranks in place of times, so that tasks of no length keep their order too
    times = [time for step in schedule.steps for time in (step.load_start, step.finish)]
    ranks = np.argsort(np.argsort(np.round(times, 6), kind="stable")).reshape(-1, 2)
    ranks = np.vstack([ranks, [-1, len(times)]])

    columns = np.vstack([lanes, [1, rack.column.max()]])
    slot = slot_by_turn[tasks.max(axis=1)]
    first_on, next_on_slot = np.full(len(rack.slots), NONE), np.empty_like(slot)
    for stay, own in enumerate(slot):
        next_on_slot[stay], first_on[own] = first_on[own], stay
    terminal, slots = rack.scenario.terminal, np.arange(len(rack.slots))
    grid = np.full((terminal.rows, terminal.layers, terminal.columns), NONE)
    grid[rack.row[slots] - 1, rack.layer[slots] - 1, rack.column[slots] - 1] = slots
    return Stays(
        tasks=tasks,
        span=np.column_stack([ranks[tasks[:, 0], 0], ranks[tasks[:, 1], 1]]),
        columns=np.column_stack([columns[tasks, 0].max(axis=1), columns[tasks, 1].min(axis=1)]),
        need=rack.need,
        slot=slot,
        next_on_slot=next_on_slot,
        first_on=first_on,
        drawn=np.arange(len(slot)),
        suits=rack.suits,
        grid=grid,
    )
