"""The schedule timer: the one plain function by which every solver's answer is scored."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from etvsched.errors import InputError
from etvsched.terminal.layout import Position
from etvsched.terminal.scenario import TIE_SECONDS, Scenario
from etvsched.terminal.task import Task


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
    waiting: float  # at the pick-up point, for the release
    loaded: float
    handling: float  # the load and the unload
    finish: float
    lateness: float


@dataclass(frozen=True)
class Schedule:
    steps: tuple[Step, ...]
    lateness_weight: float

    @property
    def total_time(self) -> float:
        return self.steps[-1].finish

    @property
    def total_lateness(self) -> float:
        return math.fsum(step.lateness for step in self.steps)

    @property
    def objective(self) -> float:
        return self.total_time + self.lateness_weight * self.total_lateness

    @property
    def route(self) -> list[str]:
        return [step.task.id for step in self.steps]

    @property
    def gates(self) -> dict[str, str]:
        return {step.task.id: step.gate for step in self.steps}

    @property
    def late_tasks(self) -> dict[str, float]:
        return {step.task.id: step.lateness for step in self.steps if step.lateness > 0}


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
        loading_starts = max(start + empty, task.release or 0.0)
        loaded = scenario.move_time(pickup, dropoff)
        finish = loading_starts + (loaded + handling)  # Equation 5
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
                waiting=loading_starts - (start + empty),
                loaded=loaded,
                handling=handling,
                finish=finish,
                lateness=overdue if overdue > TIE_SECONDS else 0.0,
            )
        )
        here, clock = dropoff, finish
    return Schedule(tuple(steps), scenario.rules.lateness_weight)


def check_order(scenario: Scenario, order: Sequence[int]) -> None:
    """Raise unless `order` holds every task once and keeps every precedence."""
    ids, count = scenario.ids, Counter(order)
    mistakes = []
    if missing := [ids[index] for index in range(len(ids)) if index not in count]:
        mistakes.append(f"the route leaves out {_some(missing)}; it must hold every task once")
    if repeated := [ids[index] for index, times in count.items() if times > 1]:
        mistakes.append(f"the route repeats {_some(repeated)}; it must hold every task once")
    if mistakes:
        raise InputError(*mistakes)
    place = {index: step for step, index in enumerate(order)}
    for earlier, later in scenario.precedence:
        if place[earlier] > place[later]:
            task = scenario.tasks[later]
            reason = (
                "its `after` column says so"
                if ids[earlier] in task.after
                else f"both use slot {task.slot} and model.slot_order is listed"
            )
            mistakes.append(f"task {task.id!r} must come after task {ids[earlier]!r}: {reason}")
    if mistakes:
        raise InputError(*mistakes)


def _some(ids: list[str], most: int = 10) -> str:
    rest = f" and {len(ids) - most} more" if len(ids) > most else ""
    return f"task{'s' * (len(ids) > 1)} {', '.join(map(repr, ids[:most]))}{rest}"
