"""The terms of the objective besides the makespan. Each charges for tasks that end after a time.

Schedules, searches and bounds know only `Penalty`. A new one is a class here, and an entry in
`Rules.penalties`.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from etvsched.model.task import Task


@dataclass(frozen=True)
class Penalty(ABC):
    """Each second by which a task ends after `begin(task)` costs `weight * factor(task)`."""

    weight: float  # seconds of makespan

    @abstractmethod
    def begin(self, task: Task) -> float:
        """The finish from which the task is charged, in seconds; infinite if it never is."""

    def factor(self, task: Task) -> float:
        """How much this task counts, beside the others."""
        return 1.0

    @abstractmethod
    def in_words(self, seconds: float, weighted: bool) -> str:
        """So many seconds of it, for a report. `weighted` if a factor other than 1 is in them."""


@dataclass(frozen=True)
class Tardiness(Penalty):
    """The time past a task's due time, times its priority."""

    def begin(self, task: Task) -> float:
        return math.inf if task.due is None else task.due

    def factor(self, task: Task) -> float:
        return task.priority

    def in_words(self, seconds: float, weighted: bool) -> str:
        return f"{self.weight:g} × {seconds:.3f} s of lateness" + " weighted by priority" * weighted


@dataclass(frozen=True)
class MarginOverrun(Penalty):
    """The time past the start of the safety margin, which lies before a task's due time."""

    margin: float  # s

    def begin(self, task: Task) -> float:
        return math.inf if task.due is None else task.due - self.margin

    def in_words(self, seconds: float, weighted: bool) -> str:
        return f"{seconds:.3f} s by which tasks overrun the safety margin"
