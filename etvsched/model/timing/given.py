"""A user's route for a fleet: check what it says, and work out what it leaves open."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.model.checking.order import check_order, check_sequence
from etvsched.model.layout import Position
from etvsched.model.rail import Rail, Way, ways_of
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.model.timing.given_times import follow_times
from etvsched.model.timing.timer import time_earliest_first
from etvsched.model.timing.timetable import Timetable


def complete(scenario: Scenario, given: Route) -> Route:
    """Raises InputError unless the route can be followed."""
    order = [scenario.index_of[task_id] for task_id in given.ids]
    check_sequence(scenario.ids, (), order, lambda *_: "")
    options: list[list[Way]] = [[] for _ in order]
    for place, job in enumerate(order):
        etv = given.etvs[place] if given.etvs else None
        gate = given.gates[place] if given.gates else None
        options[job] = _ways_as_given(scenario, scenario.tasks[job], etv, gate)
    if given.load_starts:
        return follow_times(scenario, given, _ways_in_time(scenario, given, order, options))
    if not given.etvs:
        check_order(scenario, order)
        options = _with_soonest_etv(scenario, order, options)
    route = time_earliest_first(scenario, _shortest_ways(scenario, order, options), order)
    if route is None:
        check_order(scenario, order)  # an order that keeps the precedence cannot get stuck
    assert route is not None
    return route


def _ways_as_given(scenario: Scenario, task: Task, etv: int | None, gate: str | None) -> list[Way]:
    rail, gates = Rail.of(scenario), scenario.gates_of_kind(task)
    if etv and etv not in (task.etvs or rail.etvs):
        raise InputError(f"task {task.id!r} may not use ETV {etv}")
    if gate and gate not in (task.gates or gates):
        raise InputError(f"task {task.id!r} may not use gate {gate!r}")
    etvs = [etv] if etv else task.etvs or rail.etvs
    if gate:
        ways = [Way(one, gate) for one in etvs if rail.reaches(one, task.slot, gates[gate])]
    else:
        ways = [way for way in ways_of(scenario, task) if way.etv in etvs]
    if not ways:
        raise InputError(
            f"{f'ETV {etv} cannot' if etv else 'no allowed ETV can'} reach both slot {task.slot} "
            f"and {f'gate {gate!r}' if gate else 'the gate'} of task {task.id!r}; "
            "a longer fleet.overrun would help"
        )
    return ways


def _ways_in_time(
    scenario: Scenario, given: Route, order: Sequence[int], options: list[list[Way]]
) -> list[Way]:
    if not given.etvs or not given.unload_starts:
        raise InputError("a route with times needs the columns etv, load_start and unload_start")
    by_time = [job for _, job in sorted(zip(given.load_starts, order, strict=True))]
    return _shortest_ways(scenario, by_time, options)


def _with_soonest_etv(
    scenario: Scenario, order: Sequence[int], options: list[list[Way]]
) -> list[list[Way]]:
    """Keep, for each task in turn, the ways of the ETV that would finish it first."""
    timetable, places = Timetable(scenario), dict(enumerate(scenario.starts, 1))
    kept = list(options)
    for job in order:
        task = scenario.tasks[job]
        quickest: dict[int, tuple[float, float, Way]] = {}
        for way in options[job]:
            pickup, dropoff = scenario.ends(task, way.gate)
            loaded = scenario.move_time(pickup, dropoff)
            trip = scenario.move_time(places[way.etv], pickup) + loaded, loaded, way
            quickest[way.etv] = min(quickest.get(way.etv, trip), trip)
        loads = [(timetable.next_of(task, way, 0.0), ride) for _, ride, way in quickest.values()]
        load, _ = min(loads, key=lambda option: option[0].start + option[1])
        timetable.enter(load)
        timetable.enter(timetable.next_of(task, load.way, 0.0))
        places[load.way.etv] = scenario.ends(task, load.way.gate)[1]
        kept[job] = [way for way in options[job] if way.etv == load.way.etv]
    return kept


class _Trail(NamedTuple):
    """One way in which an ETV can have done its jobs so far."""

    travel: float
    place: Position
    last: "tuple[int, Way, _Trail] | None" = None  # a job, its way, and the trail before it


_TRAVEL = attrgetter("travel")


def _shortest_ways(scenario: Scenario, order: Sequence[int], options: list[list[Way]]) -> list[Way]:
    """For each job, the gate that makes its ETV's whole route shortest."""

    def extended(trails: list[_Trail], job: int, way: Way) -> _Trail:
        pickup, dropoff = scenario.ends(scenario.tasks[job], way.gate)
        travels = [trail.travel + scenario.move_time(trail.place, pickup) for trail in trails]
        before = trails[travels.index(min(travels))]
        travel = min(travels) + scenario.move_time(pickup, dropoff)
        return _Trail(travel, dropoff, (job, way, before))

    trails = {etv: [_Trail(0.0, start)] for etv, start in enumerate(scenario.starts, 1)}
    for job in order:
        etv = options[job][0].etv
        onward = sorted((extended(trails[etv], job, way) for way in options[job]), key=_TRAVEL)
        trails[etv] = list({trail.place: trail for trail in reversed(onward)}.values())
    ways = [choices[0] for choices in options]
    for ends in trails.values():
        trail = min(ends, key=_TRAVEL)
        while trail.last:
            job, way, trail = trail.last
            ways[job] = way
    return ways
