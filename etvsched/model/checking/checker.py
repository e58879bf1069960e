"""The check that every schedule of a fleet passes before it is stored.

It takes the rules as the manual states them, in continuous time, and shares no reasoning with the
code that makes schedules.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from etvsched.errors import RunError
from etvsched.model.fleet import Fleet, Motion
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.model.vehicle import Axis

_SECONDS, _METRES = 1e-6, 1e-5  # of rounding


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


def check(scenario: Scenario, schedule: Schedule) -> None:
    if fault := next(faults(scenario, schedule), None):
        raise RunError(
            f"a schedule failed its check: {fault}. "
            "This is a fault in etvsched; please report it with your input"
        )


def faults(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """Each rule that the schedule breaks."""
    fleet = scenario.fleet or Fleet(scenario.starts, 0.0)
    if sorted(step.task.id for step in schedule.steps) != sorted(scenario.ids):
        yield "it does not hold every task once"
        return
    yield from _task_faults(scenario, fleet, schedule.steps)
    paths = []
    for etv, start in enumerate(fleet.starts, 1):
        motions = [motion for motion in schedule.motions if motion.etv == etv]
        steps = [step for step in schedule.steps if step.etv == etv]
        yield from _motion_faults(scenario, fleet, etv, motions)
        yield from _operation_faults(scenario, etv, steps, motions)
        paths.append(_path(scenario.vehicle.horizontal, scenario.x_of(start), motions))
    for etv, (left, right) in enumerate(pairwise(paths), 1):
        distance, time = _closest(left, right)
        if distance < fleet.clearance - _METRES:
            yield f"ETVs {etv} and {etv + 1} are {distance:.3f} m apart at {time:.3f} s"


def _task_faults(scenario: Scenario, fleet: Fleet, steps: Sequence[Step]) -> Iterator[str]:
    for step in steps:
        task = step.task
        if step.etv not in (task.etvs or range(1, fleet.size + 1)):
            yield f"task {task.id!r} may not use ETV {step.etv}"
        if step.gate not in (task.gates or scenario.gates_of_kind(task)):
            yield f"task {task.id!r} may not use gate {step.gate!r}"
        if step.load_start < (task.release or 0.0) - _SECONDS:
            yield f"task {task.id!r} is loaded before its release"
    step_of = {scenario.index_of[step.task.id]: step for step in steps}
    for earlier, later in scenario.precedence:
        if step_of[later].load_start < step_of[earlier].finish - _SECONDS:
            first, second = scenario.ids[earlier], scenario.ids[later]
            yield f"task {second!r} is loaded before task {first!r} is unloaded"


def _motion_faults(
    scenario: Scenario, fleet: Fleet, etv: int, motions: list[Motion]
) -> Iterator[str]:
    length = (scenario.terminal.columns - 1) * scenario.terminal.slot_width
    least = (etv - 1) * fleet.clearance - fleet.overrun
    greatest = length + fleet.overrun - (fleet.size - etv) * fleet.clearance
    x, stopped = scenario.x_of(fleet.starts[etv - 1]), 0.0
    for motion in motions:
        subject = f"the move of ETV {etv} at {motion.depart:.3f} s"
        seconds = scenario.vehicle.horizontal.time(abs(motion.to_x - motion.from_x))
        if abs(motion.from_x - x) > _METRES or motion.depart < stopped - _SECONDS:
            yield f"{subject} does not start where and when the last one ended"
        if abs(motion.arrive - motion.depart - seconds) > _SECONDS:
            yield f"{subject} must take {seconds:.3f} s"
        if not least - _METRES <= motion.to_x <= greatest + _METRES:
            yield f"{subject} leaves its part of the rail"
        x, stopped = motion.to_x, motion.arrive


def _operation_faults(
    scenario: Scenario, etv: int, steps: list[Step], motions: list[Motion]
) -> Iterator[str]:
    vehicle, here, free = scenario.vehicle, scenario.starts[etv - 1], 0.0
    arrivals = [motion.arrive for motion in motions]
    stops = [scenario.x_of(here), *(motion.to_x for motion in motions)]
    for step in steps:
        starts = step.load_start, step.unload_start
        for there, start in zip(scenario.ends(step.task, step.gate), starts, strict=True):
            subject = f"at {start:.3f} s, for task {step.task.id!r}, ETV {etv}"
            climb = abs(there.layer - here.layer) * scenario.terminal.slot_height
            if start < free + vehicle.vertical.time(climb) - _SECONDS:
                yield f"{subject} is still busy, or its lift is"
            here, free = there, start + vehicle.handling_time
            done = bisect_right(arrivals, start + _SECONDS)
            if abs(stops[done] - scenario.x_of(there)) > _METRES:
                yield f"{subject} is not at column {there.column}"
            if done < len(motions) and motions[done].depart < free - _SECONDS:
                yield f"{subject} is not at rest"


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
