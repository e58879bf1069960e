"""The rules on the outages and the breakdowns of ETVs."""

from collections.abc import Iterator

from etvsched.model.checking.motions import stands_at
from etvsched.model.checking.tasks import SECONDS
from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage, name_of
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule


def etv_outages(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """The ETV stands empty at the outage's place throughout, unless the work has ended before."""
    for outage in scenario.outages.etvs:
        begin = _begin(scenario, schedule, outage)
        if begin is None or begin >= min(schedule.makespan, outage.end) - SECONDS:
            continue
        steps = [step for step in schedule.steps if step.etv == outage.etv]
        before = [step for step in steps if step.finish <= begin + SECONDS]
        here, free = (
            (before[-1].dropoff, before[-1].finish)
            if before
            else (scenario.starts[outage.etv - 1], scenario.state.etvs[outage.etv - 1].free)
        )
        at = _place(scenario, outage, here, free)
        if free + scenario.move_time(here, at) > begin + SECONDS:
            yield f"ETV {outage.etv} cannot be at {at} in time for {name_of(outage)}"
        for step in steps[len(before) :][:1]:
            if step.load_start < outage.end + scenario.move_time(at, step.pickup) - SECONDS:
                yield f"task {step.task.id!r} is under way during {name_of(outage)}"
        if scenario.fleet and not stands_at(scenario, schedule, outage.etv, at, begin, outage.end):
            yield f"ETV {outage.etv} does not stand at {at} throughout {name_of(outage)}"


def breakdowns(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """A broken ETV is empty, and does not move until it is repaired."""
    for etv, position, begin, end in scenario.outages.breakdowns:
        what = f"the breakdown of ETV {etv} at {begin:.3f} s"
        later = (s for s in schedule.steps if s.etv == etv and s.finish > begin + SECONDS)
        if step := next(later, None):
            way = 0.0 if scenario.fleet else scenario.move_time(position, step.pickup)
            if step.load_start < end + way - SECONDS:
                yield f"task {step.task.id!r} is under way during {what}"
        for each in schedule.motions:
            if each.arrive > begin + SECONDS and each.depart < end - SECONDS and each.etv == etv:
                yield f"the ETV moves during {what}"


def _begin(scenario: Scenario, schedule: Schedule, outage: EtvOutage) -> float | None:
    """News of an outage may come too late. It then begins once the ETV has been able to park."""
    now = schedule.route.now
    if now is None:
        return max(outage.begin, scenario.state.time) if outage.end > scenario.state.time else None
    corner = Position(1, scenario.terminal.layers, scenario.terminal.columns)
    longest_move = scenario.move_time(Position(1, 1, 1), corner)
    busy = max([now, *(step.finish for step in schedule.steps if step.begun)])
    latest = busy + 2 * len(scenario.starts) * longest_move
    for etv, _, begin, end in schedule.route.parkings:
        if etv == outage.etv and end == outage.end and end > now:
            return max(outage.begin, min(begin, latest), now if scenario.fleet else 0.0)
    return max(outage.begin, latest)


def _place(scenario: Scenario, outage: EtvOutage, here: Position, free: float) -> Position:
    """Where the ETV must stand. Without a place of its own, that is where it last was."""
    if outage.begin <= 0 and not scenario.resumed_at:
        return scenario.starts[outage.etv - 1]
    earlier = [
        each
        for each in scenario.outages.etvs
        if each.etv == outage.etv and each.at and free <= each.begin < outage.begin
    ]
    last = max(earlier, key=lambda each: each.begin, default=None)
    return outage.at or (last.at if last and last.at and last.begin > 0 else here)
