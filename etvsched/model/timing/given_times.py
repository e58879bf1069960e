"""Follow a user's times, or say which two tasks they set against each other."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.model.layout import Position
from etvsched.model.outages import FOREVER, name_of
from etvsched.model.rail import Assignment, Rail
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.timer import next_operation
from etvsched.model.timing.timetable import Timetable, timed

_ROUNDING = 0.002  # seconds: a file may hold its times to the millisecond


class _Stop(NamedTuple):
    """A loading, an unloading, or where an ETV stands at second 0."""

    start: float
    end: float
    etv: int
    position: Position
    job: int | None = None
    verb: str = "starts"

    def words(self, scenario: Scenario) -> str:
        task = "" if self.job is None else f" task {scenario.ids[self.job]!r}"
        return f"ETV {self.etv} {self.verb}{task} at column {self.position.column}"


def follow_times(scenario: Scenario, given: Route, assignments: Sequence[Assignment]) -> Schedule:
    """The schedule with the route's times. One that is the earliest but for rounding is that."""
    try:
        return _follow(scenario, given, assignments, 0.0)
    except InputError:
        # Among three or more, a time that was rounded down can cost an ETV a whole extra stop.
        with suppress(InputError):
            return _follow(scenario, given, assignments, _ROUNDING / 4)
        raise


def _follow(
    scenario: Scenario, given: Route, assignments: Sequence[Assignment], nudge: float
) -> Schedule:
    stops = _stops(scenario, given, assignments)
    return timed(
        scenario, partial(_enter, scenario, stops, assignments, nudge), stops[-1].end - _ROUNDING
    )


def _enter(
    scenario: Scenario,
    stops: list[_Stop],
    assignments: Sequence[Assignment],
    nudge: float,
    timetable: Timetable,
) -> Schedule:
    past = _starting_stops(scenario)
    carried: dict[int, _Stop] = {}
    for stop in stops:
        assert stop.job is not None
        _check_hands(scenario, stop, carried)
        operation = next_operation(scenario, timetable, stop.job, assignments[stop.job])
        if operation and operation.start < stop.start - _ROUNDING:
            operation = timetable.next_of(operation.task, operation.assignment, stop.start + nudge)
        if operation is None or operation.start > stop.start + _ROUNDING:
            reason = _task_reason(scenario, timetable, stop)
            reason = reason or _gate_reason(scenario, timetable, stop, assignments[stop.job].gate)
            reason = reason or _parking_reason(scenario, stop, bool(operation and operation.held))
            reason = reason or _rail_reason(scenario, stop, past)
            raise InputError(
                f"at {stop.start:.3f} s {stop.words(scenario)}, but {reason}{_advice(scenario)}"
            )
        timetable.enter(operation)
        past.append(stop)
    return timetable.schedule()


def _advice(scenario: Scenario) -> str:
    """For a plan that was made without the rules that delay it."""
    own_times = any(task.handling_time is not None for task in scenario.tasks)
    if not (own_times or scenario.has_delaying_rules):
        return ""
    return (
        "; to have the route timed anew, delete its columns load_start and unload_start, "
        "which keeps its order and its ETVs"
    )


def _starting_stops(scenario: Scenario) -> list[_Stop]:
    return [
        _Stop(0.0, free, etv, start) for etv, (start, free) in enumerate(scenario.state.etvs, 1)
    ]


def _stops(scenario: Scenario, given: Route, assignments: Sequence[Assignment]) -> list[_Stop]:
    stops = []
    for task_id, *starts in zip(given.ids, given.load_starts, given.unload_starts, strict=True):
        if starts[1] < starts[0]:
            raise InputError(f"task {task_id!r} has its unload_start before its load_start")
        job = scenario.index_of[task_id]
        ends = scenario.ends(scenario.tasks[job], assignments[job].gate)
        handling = scenario.handling_time(scenario.tasks[job])
        for start, position, verb in zip(starts, ends, ("loads", "unloads"), strict=True):
            stops.append(_Stop(start, start + handling, assignments[job].etv, position, job, verb))
    return sorted(stops, key=lambda stop: stop.start)


def _check_hands(scenario: Scenario, stop: _Stop, carried: dict[int, _Stop]) -> None:
    loaded = carried.pop(stop.etv, None)
    if loaded is None:
        carried[stop.etv] = stop
    elif loaded.job is not None and loaded.job != stop.job:
        raise InputError(
            f"at {stop.start:.3f} s {stop.words(scenario)}, "
            f"but it still carries task {scenario.ids[loaded.job]!r}"
        )


def _task_reason(scenario: Scenario, timetable: Timetable, stop: _Stop) -> str | None:
    assert stop.job is not None
    release = scenario.tasks[stop.job].release or 0.0
    if release > stop.start + _ROUNDING:
        return f"the task is not released until {release:.3f} s"
    for parent in (scenario.ids[job] for job in scenario.predecessors[stop.job]):
        finish = timetable.finish_of(parent)
        if finish is None or finish > stop.start + _ROUNDING:
            return f"it must come after task {parent!r}, which is not unloaded yet"
    return None


def _gate_reason(scenario: Scenario, timetable: Timetable, stop: _Stop, gate: str) -> str | None:
    assert stop.job is not None
    start, seconds = stop.start + _ROUNDING, stop.end - stop.start
    at_gate = scenario.loads_at_gate(scenario.tasks[stop.job]) == (stop.verb == "loads")
    if not at_gate or (ready := timetable.gates.earliest(gate, start, seconds)) <= start:
        return None
    for outage in scenario.outages.gates:
        if outage.gate == gate and start < outage.end and start + seconds > outage.begin:
            return f"{name_of(outage)} {_lasts(outage.end)}"
    return f"gate {gate!r} is being cleared, and cannot take it before {ready:.3f} s"


def _parking_reason(scenario: Scenario, stop: _Stop, held: bool) -> str | None:
    """Blames the first outage of an ETV that is too near in time and place."""
    rail, drive = Rail.of(scenario), scenario.vehicle.horizontal
    for outage in sorted(scenario.outages.etvs, key=lambda each: each.begin):
        etv, begin, end, at = outage
        if etv == stop.etv:
            gap, cause = scenario.move_time(stop.position, at or stop.position), "it must be parked"
        elif at and (overlap := rail.overlap(stop.etv, stop.position, etv, at)):
            gap, cause = drive.time(overlap), f"ETV {etv} must be parked in its way"
        else:
            continue
        if stop.start + _ROUNDING < end + gap and stop.end + gap > begin + _ROUNDING:
            return f"{cause} for {name_of(outage)}, which {_lasts(end)}"
    own = [each for each in scenario.outages.etvs if each.etv == stop.etv and each.end > stop.start]
    if held and own:
        first = min(own, key=lambda each: each.begin)
        return f"it could not end that task and be parked in time for {name_of(first)}"
    return None


def _lasts(end: float) -> str:
    return "has no end" if end >= FOREVER else f"lasts until {end:.10g} s"


def _rail_reason(scenario: Scenario, stop: _Stop, past: list[_Stop]) -> str:
    """Blames the earlier stop that holds this one up the longest."""
    rail = Rail.of(scenario)

    def soonest_after(other: _Stop) -> float:
        if other.etv == stop.etv:
            return other.end + scenario.move_time(other.position, stop.position)
        overlap = rail.overlap(stop.etv, stop.position, other.etv, other.position)
        return overlap and other.end + scenario.vehicle.horizontal.time(overlap)

    other = max(past, key=soonest_after)
    soonest = soonest_after(other)
    clearance = f"fleet.clearance of {rail.clearance:g} m"
    if soonest <= stop.start:  # only with three or more
        return f"no moves were found that bring it there by then and keep the {clearance}"
    until = f" until {other.end:.3f} s" if other.job is not None else ""
    cause = "It cannot be there" if other.etv == stop.etv else f"The {clearance} rules that out"
    return f"{other.words(scenario)}{until}. {cause} before {soonest:.3f} s"
