"""By how much a schedule's operations start later than they could, and what the gates add."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from etvsched.model.gate_periods import (
    Period,
    closed_periods,
    full_periods,
    merged,
)
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step

_ROUNDING = 1e-6  # s


class GateWait(NamedTuple):
    """When an ETV waits to load or unload one task at its gate, in seconds."""

    gate: str
    periods: list[Period]
    while_closed: float  # for an outage to pass

    @property
    def seconds(self) -> float:
        return _length(self.periods)

    @property
    def while_full(self) -> float:
        """For a free place, with no outage in the way."""
        return self.seconds - self.while_closed


def sets_off(schedule: Schedule, step: Step) -> float:
    """From when the ETV may move for a task. Nothing new starts before a replanning."""
    now = schedule.route.now
    return step.start if now is None or step.begun else max(step.start, now)


def loading_delays(scenario: Scenario, schedule: Schedule) -> dict[str, float]:
    """For each task, by its id: the seconds from when its loading could start until it does.

    It could start once it is released, its predecessors are done, and its ETV can be there.
    """
    ready = {step.task.id: step.task.release or 0.0 for step in schedule.steps}
    finish = {step.task.id: step.finish for step in schedule.steps}
    for earlier, later in scenario.precedence:
        task_id = scenario.ids[later]
        ready[task_id] = max(ready[task_id], finish[scenario.ids[earlier]])
    return {
        step.task.id: step.load_start - max(arrival, ready[step.task.id])
        for step in schedule.steps
        for arrival in [sets_off(schedule, step) + step.empty]
    }


def gate_waits(scenario: Scenario, schedule: Schedule) -> dict[str, GateWait]:
    """The tasks that wait for their gates, by id.

    A wait is the part of a visit's delay during which the gate is full, or the visit would
    overlap an outage. The rest of the delay has other causes, such as another ETV.
    """
    if not scenario.restricted_gates:
        return {}
    full, closed = full_periods(scenario, schedule), closed_periods(scenario)
    delays, waits = loading_delays(scenario, schedule), {}
    for step in schedule.steps:
        if scenario.loads_at_gate(step.task):
            delay = Period(step.load_start - delays[step.task.id], step.load_start)
        else:
            delay = Period(step.unload_start - step.held_up, step.unload_start)
        visit = scenario.handling_time(step.task, unloads=not scenario.loads_at_gate(step.task))
        no_time = _within(delay, closed.get(step.gate, ()), lead=visit)
        no_place = _within(delay, full.get(step.gate, ()))
        if _length(lost := merged(no_time + no_place)) > _ROUNDING:
            waits[step.task.id] = GateWait(step.gate, lost, _length(no_time))
    return waits


def _within(delay: Period, periods: Sequence[Period], lead: float = 0.0) -> list[Period]:
    """The parts of `delay` in merged `periods`, each of which counts from `lead` seconds before."""
    first = bisect_right(periods, delay.begin, key=attrgetter("end"))
    last = bisect_left(periods, delay.end + lead, key=attrgetter("begin"))
    return merged(
        (max(begin - lead, delay.begin), min(end, delay.end)) for begin, end in periods[first:last]
    )


def _length(periods: list[Period]) -> float:
    return math.fsum(end - begin for begin, end in periods)
