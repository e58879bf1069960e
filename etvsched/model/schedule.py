"""The schedule timer: the one plain function by which every solver's answer is scored."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from etvsched.errors import InputError
from etvsched.model.checking.order import check_order
from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.task import Task


@dataclass(frozen=True)
class Step:
    """One task as the vehicle does it. Times are in seconds."""

    task: Task
    gate: str
    leaves: Position
    pickup: Position
    dropoff: Position
    start: float  # when the empty move begins
    empty: float
    load_start: float
    loaded: float
    handling: float  # the load and the unload
    finish: float
    tardiness: float
    etv: int = 1
    held_up: float = 0.0  # by other ETVs, between the load and the unload

    @property
    def waiting(self) -> float:
        """All the time from `start` to `finish` that is not a direct move or handling."""
        return self.load_start - (self.start + self.empty) + self.held_up

    @property
    def unload_start(self) -> float:
        return self.finish - self.handling / 2

    @property
    def wait(self) -> float:
        """From the task's release until its loading starts."""
        return self.load_start - (self.task.release or 0.0)


@dataclass(frozen=True)
class Schedule:
    steps: tuple[Step, ...]  # by the start of loading
    lateness_weight: float
    motions: tuple[Motion, ...] = ()  # of a fleet, by departure. One ETV's follow from its steps.

    @property
    def makespan(self) -> float:
        return max(step.finish for step in self.steps)

    @property
    def total_tardiness(self) -> float:
        return math.fsum(step.tardiness for step in self.steps)

    @property
    def objective(self) -> float:
        return self.makespan + self.lateness_weight * self.total_tardiness

    @property
    def mean_wait(self) -> float:
        return float(statistics.mean(step.wait for step in self.steps))

    @property
    def route(self) -> list[str]:
        return [step.task.id for step in self.steps]

    @property
    def gates(self) -> dict[str, str]:
        return {step.task.id: step.gate for step in self.steps}

    @property
    def late_tasks(self) -> dict[str, float]:
        return {step.task.id: step.tardiness for step in self.steps if step.tardiness > 0}


def time_schedule(
    scenario: Scenario,
    order: Sequence[int],
    gates: Sequence[str],
    not_before: Sequence[float] | None = None,
) -> Schedule:
    """Check and time the tasks in `order`, each through the gate at the same place in `gates`.

    `not_before` holds the vehicle back at each step: in a replay it cannot leave for a task that
    it has not heard of.
    """
    check_order(scenario, order)
    handling = 2 * scenario.vehicle.handling_time
    here, clock = scenario.vehicle.start, 0.0
    steps = []
    for index, gate, earliest in zip(order, gates, not_before or [0.0] * len(order), strict=True):
        task = scenario.tasks[index]
        if gate not in (task.gates or scenario.gates_of_kind(task)):
            raise InputError(f"task {task.id!r} may not use gate {gate!r}")
        pickup, dropoff = scenario.ends(task, gate)
        start = max(clock, earliest)
        empty = scenario.move_time(here, pickup)
        load_start = max(start + empty, task.release or 0.0)
        loaded = scenario.move_time(pickup, dropoff)
        finish = load_start + (loaded + handling)  # Equation 5
        overdue = 0.0 if task.due is None else finish - task.due
        steps.append(
            Step(
                task=task,
                gate=gate,
                leaves=here,
                pickup=pickup,
                dropoff=dropoff,
                start=start,
                empty=empty,
                load_start=load_start,
                loaded=loaded,
                handling=handling,
                finish=finish,
                tardiness=overdue if overdue > TIE_SECONDS else 0.0,
            )
        )
        here, clock = dropoff, finish
    return Schedule(tuple(steps), scenario.rules.lateness_weight)
