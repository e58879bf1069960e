"""From a schedule to the arrays of the slot annealing, and back to a route with better slots."""

from dataclasses import replace

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.slots.construction import indices_of, route_of
from etvsched.solvers.slots.local_search.annealing import Stays, Workspace, anneal_slots
from etvsched.solvers.slots.local_search.marginal_costs import (
    CRITICAL,
    Sequences,
    Times,
    update_costs,
)
from etvsched.solvers.slots.problem import NONE, SlotProblem

_MOVES_PER_STAY, _MOST_MOVES = 1500, 800_000
_TEMPERATURES = (4.0, 2.0, 0.5)  # s, at the first stage; the iterations take them in turn
_STAGES, _COOLING = 24, 30  # the temperature falls geometrically, by this factor in all
_SMOOTHING = 0.3  # of the marginal costs after each stage; updated in full, they would oscillate
_CONCURRENT = 60.0  # s before and after a task in which another ETV's work counts as in its way


def reassign_slots(
    problem: SlotProblem, schedule: Schedule, iteration: int, for_wait: bool, deadline: Deadline
) -> Route:
    """A feasible route with the schedule's order and ETVs, and most often with better slots.

    `iteration` picks the seed and the temperature. `for_wait` keeps critical stays in their slots.
    """
    (order, slots), columns = indices_of(problem, schedule), _column_ranges(problem, schedule)
    sequences, times = _steps(problem, schedule, order, slots, columns)
    update_costs(sequences, times, 1.0)
    stays = _stays(problem, schedule, order, sequences, columns, for_wait)
    work, first = Workspace.seeded(iteration), _TEMPERATURES[iteration % len(_TEMPERATURES)]
    moves = min(_MOVES_PER_STAY * len(problem.store), _MOST_MOVES) // _STAGES
    for temperature in np.geomspace(first, first / _COOLING, _STAGES).tolist():
        anneal_slots(sequences, stays, work, temperature, moves)
        if deadline.passed:
            break
        update_costs(sequences, times, _SMOOTHING)
    etvs = [step.etv for step in schedule.steps]
    gates = schedule.route.gates if _keeps_gates(problem) else ()
    return replace(route_of(problem, order.tolist(), stays.slot), etvs=etvs, gates=gates)


def _keeps_gates(problem: SlotProblem) -> bool:
    """The marginal costs do not see that a gate is full or closed, so they must not choose it."""
    return bool(problem.scenario.restricted_gates)


def _column_ranges(problem: SlotProblem, schedule: Schedule) -> Ints:
    """(steps, 2) the first and the last column that each may use without meeting another ETV.

    Two ETVs that work at about the same time each get half of the room between them.
    """
    steps, rail = schedule.steps, problem.rail
    etv = np.array([step.etv for step in steps])
    reached = [problem.column[problem.reached_by(each)] for each in rail.etvs]
    reach = [(each.min(initial=rail.columns), each.max(initial=1)) for each in reached]
    ranges: Ints = np.array(reach)[etv - 1]
    used = np.sort([(step.pickup.column, step.dropoff.column) for step in steps], axis=1)
    begins, ends = np.array([(step.load_start, step.finish) for step in steps]).T
    for other in rail.etvs:
        theirs = np.flatnonzero(etv == other)
        firsts = np.searchsorted(ends[theirs], begins - _CONCURRENT)
        lasts = np.searchsorted(begins[theirs], ends + _CONCURRENT)
        for step in np.flatnonzero((etv != other) & (firsts < lasts)).tolist():
            columns = used[theirs[firsts[step] : lasts[step]]]
            clearance = abs(other - etv[step]) * rail.clearance / rail.slot_width
            if other > etv[step]:
                room = max(columns.min() - clearance - used[step, 1], 0)
                ranges[step, 1] = min(ranges[step, 1], used[step, 1] + room // 2)
            else:
                room = max(used[step, 0] - clearance - columns.max(), 0)
                ranges[step, 0] = max(ranges[step, 0], used[step, 0] - room // 2)
    for other, at, begin, end in schedule.route.parkings:
        beside = (begins < end) & (begin < ends)
        limit = at.column + (etv - other) * rail.clearance / rail.slot_width
        right, left = beside & (etv > other), beside & (etv < other)
        ranges[right, 0] = np.maximum(ranges[:, 0], np.minimum(np.ceil(limit), used[:, 0]))[right]
        ranges[left, 1] = np.minimum(ranges[:, 1], np.maximum(np.floor(limit), used[:, 1]))[left]
    return ranges


def _steps(
    problem: SlotProblem, schedule: Schedule, order: Ints, slots: Ints, columns: Ints
) -> tuple[Sequences, Times]:
    steps, scenario = schedule.steps, problem.scenario
    etv = np.array([step.etv - 1 for step in steps])
    before, after = np.full((2, len(steps)), NONE)
    for each in range(problem.rail.size):
        own = np.flatnonzero(etv == each)
        before[own[1:]], after[own[:-1]] = own[:-1], own[1:]
    allowed, column = [problem.gates_of(task) for task in order], problem.column.tolist()
    usable = [
        [gate for gate in gates.values() if first <= column[gate] <= last]
        for gates, (first, last) in zip(allowed, columns.tolist(), strict=True)
    ]
    if _keeps_gates(problem):
        usable = [[gates[step.gate]] for gates, step in zip(allowed, steps, strict=True)]
    sequences = Sequences(
        layer=problem.layer,
        column=problem.column,
        lift=problem.kinematics.lift,
        drive=problem.kinematics.drive,
        slot=slots,
        gate=np.array([gates[step.gate] for gates, step in zip(allowed, steps, strict=True)]),
        from_gate=np.array([scenario.loads_at_gate(step.task) for step in steps], np.int64),
        before=before,
        after=after,
        start=problem.starts[etv],
        first_gate=np.cumsum([0, *map(len, usable)]),
        gates=np.array([gate for gates in usable for gate in gates]),
        nearest_gate=scenario.rules.gates == "nearest",
        empty_cost=np.zeros(len(steps)),
        loaded_cost=np.zeros(len(steps)),
    )
    release = problem.release[order]
    if schedule.route.parkings:  # like a release, the end of an outage absorbs earlier delays
        release = np.maximum(release, [step.start for step in steps])
    if _keeps_gates(problem) and not scenario.fleet:  # and so does the wait for a gate
        release = np.maximum(
            release, [s.load_start * (s.waiting > s.held_up + 1e-6) for s in steps]
        )
    unhindered = np.maximum([step.start + step.empty for step in steps], release)
    return sequences, Times(
        free=np.array(scenario.state.free, float)[etv],
        release=release,
        held_before=np.array([step.load_start for step in steps]) - unhindered,
        fixed=np.array([step.handling + step.held_up for step in steps], float),
        penalties=problem.penalties.only(order),
    )


def _stays(
    problem: SlotProblem,
    schedule: Schedule,
    order: Ints,
    sequences: Sequences,
    columns: Ints,
    for_wait: bool,
) -> Stays:
    # Arrays by step get one more entry, which NONE indexes.
    step_of = np.append(np.argsort(order), NONE)
    tasks = np.column_stack([step_of[problem.store], step_of[problem.retrieval]])
    # Ranks in place of times, so that tasks of no length keep their order too
    times = [time for step in schedule.steps for time in (step.load_start, step.finish)]
    ranks = np.argsort(np.argsort(np.round(times, 6), kind="stable")).reshape(-1, 2)
    ranks = np.vstack([ranks, [-1, len(times)]])
    columns = np.vstack([columns, [1, problem.column.max()]])

    # The critical stays start half of the moves, unless they are to keep their slots.
    critical = np.append(sequences.loaded_cost, 0.0)[tasks].max(axis=1) > CRITICAL
    load_class = np.where(critical & for_wait, NONE, problem.load_class)
    movable = np.flatnonzero(load_class != NONE)
    again = movable[critical[movable]]
    drawn = np.append(movable, np.resize(again, len(movable)) if len(again) else again)

    slot = sequences.slot[tasks.max(axis=1)]
    following = np.full(len(slot) + len(problem.slots), NONE)
    for stay, head in enumerate(len(slot) + slot):
        following[stay], following[head] = following[head], stay
    terminal, slots = problem.scenario.terminal, np.arange(len(problem.slots))
    grid = np.full((terminal.rows, terminal.layers, terminal.columns), NONE)
    grid[problem.row[slots] - 1, problem.layer[slots] - 1, problem.column[slots] - 1] = slots
    return Stays(
        tasks=tasks,
        span=np.column_stack([ranks[tasks[:, 0], 0], ranks[tasks[:, 1], 1]]),
        columns=np.column_stack([columns[tasks, 0].max(axis=1), columns[tasks, 1].min(axis=1)]),
        load_class=load_class,
        slot=slot,
        next_on_slot=following,
        drawn=drawn if len(drawn) else np.arange(len(slot)),
        eligible=problem.eligible,
        grid=grid,
    )
