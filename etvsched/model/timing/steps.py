"""From the times of each task's loading and unloading to the steps of a schedule."""

from collections.abc import Iterable
from typing import NamedTuple

from etvsched.model.rail import Assignment
from etvsched.model.route import Route
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.model.task import Task

_ROUNDING = 1e-6  # s


class TimedTask(NamedTuple):
    """A task in its slot, with who does it and when, in seconds."""

    task: Task
    assignment: Assignment
    decided: float  # its ETV does not set off for it earlier
    load_start: float
    unload_start: float
    finish: float


def with_steps(scenario: Scenario, route: Route, timed: Iterable[TimedTask]) -> Schedule:
    """The schedule of a route whose tasks, in its order, have these times."""
    steps, begun = [], set(route.begun)
    parkings = sorted(route.parkings, key=lambda parking: parking.end, reverse=True)
    last = list(zip(scenario.starts, scenario.state.free, strict=True))
    for task, (etv, gate), decided, load_start, unload_start, finish in timed:
        while parkings and parkings[-1].end <= load_start + _ROUNDING:
            parking = parkings.pop()
            if parking.end > last[parking.etv - 1][1]:
                last[parking.etv - 1] = parking.position, parking.end
        (here, free), (pickup, dropoff) = last[etv - 1], scenario.ends(task, gate)
        handling = scenario.handling_time(task)
        loaded = scenario.move_time(pickup, dropoff)
        held_up = unload_start - (load_start + handling + loaded)
        overdue = 0.0 if task.due is None else finish - task.due
        steps.append(
            Step(
                task=task,
                gate=gate,
                leaves=here,
                pickup=pickup,
                dropoff=dropoff,
                start=max(free, decided),
                empty=scenario.move_time(here, pickup),
                load_start=load_start,
                loaded=loaded,
                handling=handling + scenario.handling_time(task, unloads=True),
                finish=finish,
                tardiness=overdue if overdue > TIE_SECONDS else 0.0,
                etv=etv,
                held_up=held_up if held_up > TIE_SECONDS + 1e-14 * finish else 0.0,
                begun=task.id in begun,
            )
        )
        last[etv - 1] = dropoff, finish
    return Schedule(route, tuple(steps), scenario.rules, scenario.state.least_makespan)
