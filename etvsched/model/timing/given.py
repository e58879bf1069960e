"""A user's route: check what it says, and work out the ETVs and gates that it leaves open."""

import math
from collections.abc import Sequence
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.model.checking.order import check_order, check_sequence
from etvsched.model.layout import Position
from etvsched.model.outages import StrandedError
from etvsched.model.rail import Assignment, Rail, assignments_of
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.task import Task
from etvsched.model.timing.given_times import follow_times
from etvsched.model.timing.timer import time_earliest_first
from etvsched.model.timing.timetable import Timetable, timed

Options = list[list[Assignment]]  # for each job, the assignments that are still open to it

_MOST_TASKS_TIMED = 5000  # in trying every choice: a few tenths of a second


def complete(scenario: Scenario, given: Route) -> Schedule:
    """The schedule of a route whose tasks have their slots. Raises InputError if there is none."""
    order = [scenario.index_of[task_id] for task_id in given.ids]
    check_sequence(scenario.ids, (), order, lambda *_: "")
    options: Options = [[] for _ in order]
    for place, job in enumerate(order):
        etv = given.etvs[place] if given.etvs else None
        gate = given.gates[place] if given.gates else None
        options[job] = _options_of(scenario, scenario.tasks[job], etv, gate)
    if given.load_starts:
        if not given.etvs or not given.unload_starts:
            raise InputError(
                "a route with times needs the columns etv, load_start and unload_start"
            )
        by_time = [job for _, job in sorted(zip(given.load_starts, order, strict=True))]
        return follow_times(scenario, given, _least_travel(scenario, by_time, options))
    if not given.etvs:
        check_order(scenario, order)
    if scenario.has_delaying_rules and are_few(list(map(len, options))):
        return _best_of_all(scenario, order, options)
    if not given.etvs and scenario.fleet:
        options = _with_soonest_etv(scenario, order, options)
    return _timed(scenario, order, _least_travel(scenario, order, options))


def are_few(counts: Sequence[int]) -> bool:
    """Whether every combination can be timed, of tasks with so many options each."""
    return math.prod(counts) <= max(_MOST_TASKS_TIMED // len(counts), 1)


def _timed(scenario: Scenario, order: Sequence[int], chosen: Sequence[Assignment]) -> Schedule:
    schedule = time_earliest_first(scenario, chosen, order)
    if schedule is None:
        check_order(scenario, order)  # an order that keeps the precedence cannot get stuck
    assert schedule
    return schedule


def _best_of_all(scenario: Scenario, order: Sequence[int], options: Options) -> Schedule:
    """Where gates can be full or closed, the best choice for one task depends on all before it."""
    schedules, errors = [], []
    for chosen in product(*options):
        try:
            schedules.append(_timed(scenario, order, chosen))
        except StrandedError as error:
            errors.append(error)
    if not schedules:
        raise errors[0]
    return min(schedules, key=lambda schedule: schedule.objective)


def _options_of(
    scenario: Scenario, task: Task, etv: int | None, gate: str | None
) -> list[Assignment]:
    """The task's assignments that have the ETV and the gate that the route names, if it does."""
    rail, gates = Rail.of(scenario), scenario.gates_of_kind(task)
    if etv and etv not in (task.etvs or rail.etvs):
        raise InputError(f"task {task.id!r} may not use ETV {etv}")
    if gate and gate not in (task.gates or gates):
        raise InputError(f"task {task.id!r} may not use gate {gate!r}")
    etvs = [etv] if etv else task.etvs or rail.etvs
    if gate:
        options = [Assignment(e, gate) for e in etvs if rail.reaches(e, task.slot, gates[gate])]
    else:
        options = [option for option in assignments_of(scenario, task) if option.etv in etvs]
    if not options:
        raise InputError(
            f"{f'ETV {etv} cannot' if etv else 'no allowed ETV can'} reach both slot {task.slot} "
            f"and {f'gate {gate!r}' if gate else 'the gate'} of task {task.id!r}; "
            "a longer fleet.overrun would help"
        )
    return options


def _with_soonest_etv(scenario: Scenario, order: Sequence[int], options: Options) -> Options:
    """Keep, for each task in turn, the options of the ETV that would finish it first."""

    def fill(timetable: Timetable) -> Options:
        kept, places = list(options), list(scenario.starts)
        for job in order:
            task = scenario.tasks[job]
            quickest: dict[int, tuple[float, float, Assignment]] = {}
            for option in options[job]:
                pickup, dropoff = scenario.ends(task, option.gate)
                loaded = scenario.move_time(pickup, dropoff)
                trip = scenario.move_time(places[option.etv - 1], pickup) + loaded, loaded, option
                quickest[option.etv] = min(quickest.get(option.etv, trip), trip)
            trips = [(timetable.next_of(task, each), move) for _, move, each in quickest.values()]
            loading, _ = min(trips, key=lambda trip: trip[0].start + trip[1])
            etv, gate = timetable.enter(loading).assignment
            timetable.enter(timetable.next_of(task, loading.assignment))
            places[etv - 1] = scenario.ends(task, gate)[1]
            kept[job] = [option for option in options[job] if option.etv == etv]
        return kept

    return timed(scenario, fill, math.inf)


class _Label(NamedTuple):
    """One way in which an ETV can have done its jobs so far, and its seconds of travel."""

    travel: float
    place: Position
    last: "tuple[int, Assignment, _Label] | None" = None  # a job, its choice, the label before


_TRAVEL = attrgetter("travel")


def _least_travel(scenario: Scenario, order: Sequence[int], options: Options) -> list[Assignment]:
    """For each job, the gate that gives its ETV the least travel in all: a shortest path."""

    def extended(labels: list[_Label], job: int, option: Assignment) -> _Label:
        pickup, dropoff = scenario.ends(scenario.tasks[job], option.gate)
        travels = [label.travel + scenario.move_time(label.place, pickup) for label in labels]
        before = labels[travels.index(min(travels))]
        travel = min(travels) + scenario.move_time(pickup, dropoff)
        return _Label(travel, dropoff, (job, option, before))

    labels = {etv: [_Label(0.0, start)] for etv, start in enumerate(scenario.starts, 1)}
    for job in order:
        etv = options[job][0].etv
        onward = sorted((extended(labels[etv], job, each) for each in options[job]), key=_TRAVEL)
        labels[etv] = list({label.place: label for label in reversed(onward)}.values())
    chosen = [choices[0] for choices in options]
    for ends in labels.values():
        label = min(ends, key=_TRAVEL)
        while label.last:
            job, option, label = label.last
            chosen[job] = option
    return chosen
