"""A route with all its times, and what it costs."""

import math
import statistics
from dataclasses import dataclass
from functools import cached_property

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.penalties import Penalty
from etvsched.model.route import Route
from etvsched.model.scenario import TIE_SECONDS, Rules
from etvsched.model.task import Task


@dataclass(frozen=True)
class Step:
    """One task as its ETV does it: an empty move, a loading, a loaded move and an unloading.

    Times are seconds from the start of the day, and durations are seconds.
    """

    task: Task  # with its slot
    gate: str
    leaves: Position
    pickup: Position
    dropoff: Position
    start: float  # when the ETV is free to set off for it
    empty: float  # the direct move from `leaves` to `pickup`
    load_start: float
    loaded: float  # the direct move from `pickup` to `dropoff`
    handling: float  # the loading and the unloading together
    finish: float
    tardiness: float
    etv: int = 1
    held_up: float = 0.0  # between the loading and the unloading, beyond the direct move
    begun: bool = False  # before the schedule was replanned, so that its times are history

    @property
    def waiting(self) -> float:
        """The ETV's time from `start` to `finish` that is not a direct move or handling."""
        return self.load_start - (self.start + self.empty) + self.held_up

    @property
    def unloading(self) -> float:
        """The unloading's part of `handling`."""
        return self.handling / 2 if self.task.unloading_time is None else self.task.unloading_time

    @property
    def load_end(self) -> float:
        return self.load_start + (self.handling - self.unloading)

    @property
    def unload_start(self) -> float:
        return self.finish - self.unloading

    @property
    def wait(self) -> float:
        """The cargo's time from its release until its loading starts."""
        return self.load_start - (self.task.release or 0.0)


@dataclass(frozen=True)
class Schedule:
    """What the timer makes of a route. All figures are in seconds."""

    route: Route  # what to store, to have this schedule again
    steps: tuple[Step, ...]  # in the route's order
    rules: Rules
    least_makespan: float = 0.0  # of the rest of a day: when the tasks begun before it end

    @property
    def motions(self) -> tuple[Motion, ...]:
        """A fleet's moves along the rail, by departure. One ETV's follow from its steps."""
        return tuple(self.route.motions)

    @cached_property
    def makespan(self) -> float:
        """When the last unloading ends."""
        return max([self.least_makespan, *(step.finish for step in self.steps)])

    @cached_property
    def total_tardiness(self) -> float:
        return math.fsum(step.tardiness for step in self.steps)

    @property
    def least_slack(self) -> float | None:
        """The least time from a task's finish to its due time; None if no task has one."""
        slacks = (step.task.due - step.finish for step in self.steps if step.task.due is not None)
        return min(slacks, default=None)

    def charged_steps(self, penalty: Penalty) -> list[Step]:
        """Those that end after the penalty begins for their task."""
        return [step for step in self.steps if step.finish - penalty.begin(step.task) > TIE_SECONDS]

    def seconds_of(self, penalty: Penalty) -> float:
        """By how much they do, each times its factor, summed."""
        return math.fsum(
            penalty.factor(step.task) * (step.finish - penalty.begin(step.task))
            for step in self.charged_steps(penalty)
        )

    @cached_property
    def objective(self) -> float:
        """What every solver minimises: the makespan, plus the penalties."""
        charges = (each.weight * self.seconds_of(each) for each in self.rules.penalties)
        return self.makespan + math.fsum(charges)

    @property
    def total_wait(self) -> float:
        return math.fsum(step.wait for step in self.steps)

    @property
    def mean_wait(self) -> float:
        return float(statistics.mean(step.wait for step in self.steps))

    @property
    def gates(self) -> dict[str, str]:
        """Each task's gate, by its id."""
        return {step.task.id: step.gate for step in self.steps}

    @property
    def late_tasks(self) -> dict[str, float]:
        """The tardiness of each task that has any, by its id."""
        return {step.task.id: step.tardiness for step in self.steps if step.tardiness > 0}
