"""How a fleet has moved so far, and where that leaves each ETV on the rail."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from etvsched.model.checking import motions as motion_rules
from etvsched.model.checking.tasks import operations
from etvsched.model.fleet import Motion
from etvsched.model.outages import Outages, StrandedError
from etvsched.model.previous import ROUNDING
from etvsched.model.rail import Assignment
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.model.state import RailState, Reservation
from etvsched.model.timing.timetable import Timetable, timed
from etvsched.replanning.history import lenient

_RULES = motion_rules.continuous_moves, motion_rules.at_rest_while_handling, motion_rules.clearance


class RailHistory(NamedTuple):
    """Moves without a collision, and the begun tasks at the times at which those serve them."""

    steps: tuple[Step, ...]
    motions: tuple[Motion, ...] = ()  # those that depart before the moment of replanning


def rail_history(
    scenario: Scenario, history: Schedule, motions: tuple[Motion, ...] | None, now: float
) -> RailHistory:
    """With these motions if they fit. If not, the tasks are timed anew, none sooner than it was."""
    if not scenario.fleet or not now:
        return RailHistory(history.steps)
    steps = history.steps
    if motions is None or not _fit(scenario, history, motions):
        again = _timed_anew(scenario, history, now)
        steps, motions = again.steps, again.motions
    return RailHistory(steps, tuple(each for each in motions if each.depart < now - ROUNDING))


def rail_state(scenario: Scenario, history: RailHistory, etv: int, now: float) -> RailState:
    """Where the ETV is at `now`, and what it has yet to do for its begun tasks."""
    last = next((each for each in reversed(history.motions) if each.etv == etv), None)
    own = [op for step in history.steps if step.etv == etv for op in operations(scenario, step)]
    return RailState(
        x=last.to_x if last else scenario.x_of(scenario.starts[etv - 1]),
        busy_until=max((end for _, start, end in own if start <= now), default=0.0),
        move=last if last and last.arrive > now else None,
        reservations=tuple(Reservation(etv, *each) for each in own if each[1] > now),
    )


def _fit(scenario: Scenario, history: Schedule, motions: tuple[Motion, ...]) -> bool:
    past, schedule = lenient(scenario, history)
    schedule = replace(schedule, route=replace(schedule.route, motions=motions))
    return not any(fault for rule in _RULES for fault in rule(past, schedule))


def _timed_anew(scenario: Scenario, history: Schedule, now: float) -> Schedule:
    """An outage may have been kept or not. The times tell: the closer schedule wins."""
    tasks = tuple(replace(step.task, release=None) for step in history.steps)
    bare = replace(scenario.without_delaying_rules(), tasks=tasks, stock=None)
    schedules = [timed(bare, partial(_enter, bare, history, now))]
    if parked := tuple(each for each in scenario.outages.etvs if each.begin < now):
        bare = replace(bare, outages=Outages(etvs=parked))
        try:
            kept = timed(bare, partial(_enter, bare, history, now), now)
        except StrandedError:
            return schedules[0]
        if not any(fault for rule in _RULES for fault in rule(bare, kept)):
            schedules.insert(0, kept)
    return min(schedules, key=_sum_of_times)


def _sum_of_times(schedule: Schedule) -> float:
    return round(sum(step.load_start + step.finish for step in schedule.steps), 2)


def _enter(bare: Scenario, history: Schedule, now: float, timetable: Timetable) -> Schedule:
    starts, latest = [], dict[int, float]()
    for job, step in enumerate(history.steps):
        for start in step.load_start, step.unload_start:  # corrected times may be out of order
            latest[step.etv] = max(latest.get(step.etv, 0.0), start)
            starts.append((latest[step.etv], job))
    for start, job in sorted(starts):
        assignment = Assignment(history.steps[job].etv, history.steps[job].gate)
        timetable.enter(timetable.next_of(bare.tasks[job], assignment, start))
    timetable.advance_to(now)
    return timetable.schedule()
