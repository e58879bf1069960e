"""How each ETV spends the time until the last unload."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule


class TimeUse(NamedTuple):
    """The three times, in seconds, add up to the makespan."""

    etv: int
    tasks: int
    at_work: float  # direct moves and handling
    idle: float  # with no task that it could start
    giving_way: float  # held up by another ETV, or driving out of its way


def time_use(scenario: Scenario, schedule: Schedule) -> list[TimeUse]:
    """One entry for each ETV, by number."""
    ready = {step.task.id: step.task.release or 0.0 for step in schedule.steps}
    finish = {step.task.id: step.finish for step in schedule.steps}
    for earlier, later in scenario.precedence:
        task_id = scenario.ids[later]
        ready[task_id] = max(ready[task_id], finish[scenario.ids[earlier]])
    return [_use_of(scenario, schedule, etv, ready) for etv in range(1, len(scenario.starts) + 1)]


def _use_of(scenario: Scenario, schedule: Schedule, etv: int, ready: dict[str, float]) -> TimeUse:
    steps = [step for step in schedule.steps if step.etv == etv]
    motions = [motion for motion in schedule.motions if motion.etv == etv]
    middles = [(motion.depart + motion.arrive) / 2 for motion in motions]
    driven = [0.0, *accumulate(motion.arrive - motion.depart for motion in motions)]

    def driving(begin: float, end: float) -> float:
        return driven[bisect_left(middles, end)] - driven[bisect_left(middles, begin)]

    at_work = giving_way = free = 0.0
    for step in steps:
        at_work += step.empty + step.loaded + step.handling
        delay = step.load_start - max(step.start + step.empty, ready[step.task.id])
        detour = driving(free, step.load_start) - step.empty
        giving_way += max(delay, detour, 0.0) + step.held_up
        free = step.finish
    giving_way += driving(free, schedule.makespan)
    idle = max(schedule.makespan - at_work - giving_way, 0.0)
    return TimeUse(etv, len(steps), at_work, idle, giving_way)
