"""What makes one schedule better than another."""

import math
from typing import NamedTuple

from etvsched.model.route import Route
from etvsched.model.schedule import Schedule

TIE = 1e-6  # s


class Merit(NamedTuple):
    objective: float
    wait: float  # in total; 0 where no task has a release time

    def beats(self, other: "Merit") -> bool:
        if abs(self.objective - other.objective) > TIE:
            return self.objective < other.objective
        return self.wait < other.wait - TIE


class Candidate(NamedTuple):
    route: Route
    schedule: Schedule
    merit: Merit

    @classmethod
    def of(cls, route: Route, schedule: Schedule) -> "Candidate":
        released = any(step.task.release for step in schedule.steps)
        wait = math.fsum(step.wait for step in schedule.steps) if released else 0.0
        return cls(route, schedule, Merit(schedule.objective, wait))
