"""How each ETV spends the time until the last unload."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from etvsched.model.delays import GateWait, gate_waits, loading_delays
from etvsched.model.outages import Parking
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step


class TimeUse(NamedTuple):
    """The five times, in seconds, add up to the makespan."""

    etv: int
    tasks: int
    at_work: float  # direct moves and handling
    idle: float  # with no task that it could start
    giving_way: float  # held up by another ETV, or driving out of its way
    waiting_for_gates: float  # that are full or closed
    out_of_service: float  # in its outages, and on the direct move to where it parks


def time_use(scenario: Scenario, schedule: Schedule) -> list[TimeUse]:
    """One entry for each ETV, by number."""
    delays, waits = loading_delays(scenario, schedule), gate_waits(scenario, schedule)
    etvs = range(1, len(scenario.starts) + 1)
    return [_use_of(scenario, schedule, etv, delays, waits) for etv in etvs]


def _use_of(
    scenario: Scenario,
    schedule: Schedule,
    etv: int,
    delays: Mapping[str, float],
    waits: Mapping[str, GateWait],
) -> TimeUse:
    motions = [motion for motion in schedule.motions if motion.etv == etv]
    middles = [(motion.depart + motion.arrive) / 2 for motion in motions]
    driven = [0.0, *accumulate(motion.arrive - motion.depart for motion in motions)]

    def driving(begin: float, end: float) -> float:
        return driven[bisect_left(middles, end)] - driven[bisect_left(middles, begin)]

    here, tasks = scenario.starts[etv - 1], 0
    at_work = giving_way = at_gates = out = free = 0.0
    for stop in itinerary(schedule, etv):
        if isinstance(stop, Parking):
            move = min(scenario.move_time(here, stop.position), max(stop.begin - free, 0.0))
            giving_way += max(driving(free, stop.begin) - move, 0.0)
            here, free = stop.position, min(stop.end, schedule.makespan)
            out += move + free - stop.begin
            continue
        at_work += stop.empty + stop.loaded + stop.handling
        detour = driving(free, stop.load_start) - stop.empty
        wait = waits[stop.task.id].seconds if stop.task.id in waits else 0.0
        giving_way += max(max(delays[stop.task.id], detour, 0.0) + stop.held_up - wait, 0.0)
        here, free, tasks, at_gates = stop.dropoff, stop.finish, tasks + 1, at_gates + wait
    # A lone ETV that starts later than it could, as given times may say, is idle.
    giving_way = giving_way + driving(free, schedule.makespan) if scenario.fleet else 0.0
    idle = max(schedule.makespan - at_work - giving_way - at_gates - out, 0.0)
    return TimeUse(etv, tasks, at_work, idle, giving_way, at_gates, out)


def itinerary(schedule: Schedule, etv: int) -> list[Step | Parking]:
    """One ETV's tasks, and its outages that begin before the work ends, in the order of time."""
    parkings = (each for each in schedule.route.parkings if each.begin < schedule.makespan)
    stops: list[Step | Parking] = [*parkings, *schedule.steps]
    return sorted(
        (stop for stop in stops if stop.etv == etv),
        key=lambda stop: stop.begin if isinstance(stop, Parking) else stop.load_start,
    )
