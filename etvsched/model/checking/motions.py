"""The rules on a fleet's moves along the rail, in continuous time."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from etvsched.model.checking.tasks import SECONDS, operations, planned
from etvsched.model.fleet import Fleet, Motion
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.vehicle import Axis

_METRES = 1e-5  # of rounding


class _Etv(NamedTuple):
    fleet: Fleet
    number: int
    x: float  # where it starts
    motions: list[Motion]


def continuous_moves(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """Each move starts where the last one ended, takes its true time, and stays on the rail."""
    length = (scenario.terminal.columns - 1) * scenario.terminal.slot_width
    for fleet, etv, x, motions in _etvs(scenario, schedule):
        least = (etv - 1) * fleet.clearance - fleet.overrun
        greatest = length + fleet.overrun - (fleet.size - etv) * fleet.clearance
        stopped = scenario.state.free[etv - 1]
        for motion in motions:
            move = f"the move of ETV {etv} at {motion.depart:.3f} s"
            seconds = scenario.vehicle.horizontal.time(abs(motion.to_x - motion.from_x))
            if abs(motion.from_x - x) > _METRES or motion.depart < stopped - SECONDS:
                yield f"{move} does not start where and when the last one ended"
            if abs(motion.arrive - motion.depart - seconds) > SECONDS:
                yield f"{move} must take {seconds:.3f} s"
            if not least - _METRES <= motion.to_x <= greatest + _METRES:
                yield f"{move} leaves its part of the rail"
            x, stopped = motion.to_x, motion.arrive


def at_rest_while_handling(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """An ETV stands at the right column throughout each loading and unloading."""
    steps = planned(schedule)
    for etv in _etvs(scenario, schedule):
        for step in (step for step in steps if step.etv == etv.number):
            for there, start, end in operations(scenario, step):
                if fault := _not_standing(etv, scenario.x_of(there), start, end):
                    who = f"at {start:.3f} s, for task {step.task.id!r}, ETV {etv.number}"
                    yield f"{who} {fault.format(there.column)}"


def stands_at(
    scenario: Scenario, schedule: Schedule, etv: int, position: Position, begin: float, end: float
) -> bool:
    """Whether an ETV of a fleet is at rest at the position's column, from `begin` to `end`."""
    own = _etvs(scenario, schedule)[etv - 1]
    return not _not_standing(own, scenario.x_of(position), begin, end)


def _not_standing(etv: _Etv, x: float, begin: float, end: float) -> str | None:
    done = bisect_right(etv.motions, begin + SECONDS, key=attrgetter("arrive"))
    if abs((etv.motions[done - 1].to_x if done else etv.x) - x) > _METRES:
        return "is not at column {}"
    moves = done < len(etv.motions) and etv.motions[done].depart < end - SECONDS
    return "is not at rest" if moves else None


def clearance(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """Neighbours keep their distance at every instant."""
    etvs = _etvs(scenario, schedule)
    paths = [_path(scenario.vehicle.horizontal, etv.x, etv.motions) for etv in etvs]
    for (fleet, etv, *_), (left, right) in zip(etvs, pairwise(paths), strict=False):
        distance, time = _closest(left, right)
        if distance < fleet.clearance - _METRES:
            yield f"ETVs {etv} and {etv + 1} are {distance:.3f} m apart at {time:.3f} s"


def _etvs(scenario: Scenario, schedule: Schedule) -> list[_Etv]:
    """None for a lone ETV, whose schedule lists no moves."""
    fleet, motions = scenario.fleet, schedule.motions
    return [
        _Etv(fleet, etv, scenario.x_of(start), [each for each in motions if each.etv == etv])
        for etv, start in enumerate(scenario.starts, 1)
        if fleet
    ]


class _Phase(NamedTuple):
    """Constant acceleration, from `begin` until the next phase."""

    begin: float
    x: float
    speed: float = 0.0
    acceleration: float = 0.0

    def at(self, time: float) -> "_Phase":
        elapsed = time - self.begin
        x = self.x + self.speed * elapsed + self.acceleration * elapsed**2 / 2
        return _Phase(time, x, self.speed + self.acceleration * elapsed, self.acceleration)


def _path(drive: Axis, x: float, motions: list[Motion]) -> list[_Phase]:
    """Equations 1–4: speed up, cruise if there is room, brake, stand."""
    phases = [_Phase(0.0, x)]
    for motion in motions:
        distance = motion.to_x - motion.from_x
        push = drive.acceleration if distance > 0 else -drive.acceleration
        ramp = min(drive.speed / drive.acceleration, (distance / push) ** 0.5)
        top, ramp_length = push * ramp, push * ramp**2 / 2
        phases += [
            _Phase(motion.depart, motion.from_x, 0.0, push),
            _Phase(motion.depart + ramp, motion.from_x + ramp_length, top),
            _Phase(motion.arrive - ramp, motion.to_x - ramp_length, top, -push),
            _Phase(motion.arrive, motion.to_x),
        ]
    return phases


def _closest(left: list[_Phase], right: list[_Phase]) -> tuple[float, float]:
    """The least distance between two paths, and when. Between phases it is a parabola."""
    times = sorted({phase.begin for phase in left + right})
    closest = (float("inf"), 0.0)
    ends = [*times[1:], times[-1]]
    for one, other, end in zip(_states(left, times), _states(right, times), ends, strict=True):
        speed, acceleration = other.speed - one.speed, other.acceleration - one.acceleration
        gap = _Phase(one.begin, other.x - one.x, speed, acceleration)
        closest = min(closest, (gap.x, gap.begin))
        if speed < 0 < acceleration and (turn := gap.begin - speed / acceleration) < end:
            closest = min(closest, (gap.at(turn).x, turn))
    return closest


def _states(path: list[_Phase], times: list[float]) -> Iterator[_Phase]:
    current = 0
    for time in times:
        while current + 1 < len(path) and path[current + 1].begin <= time:
            current += 1
        yield path[current].at(time)
