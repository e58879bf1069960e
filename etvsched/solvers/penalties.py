"""The part of the objective that comes of the due times."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints


class Penalties(NamedTuple):
    """For n jobs: weighted tardiness, and the seconds by which they end past the safety margin."""

    due: Floats  # (n,) infinite where there is none
    priority: Floats  # (n,)
    lateness_weight: float
    safety_margin: float

    def total(self, finish: Floats) -> float:
        """Given each job's finish."""
        tardiness = (self.priority * np.maximum(finish - self.due, 0.0)).sum()
        inside = np.maximum(finish - self.due + self.safety_margin, 0.0).sum()
        return float(self.lateness_weight * tardiness + (inside if self.safety_margin else 0.0))

    def of_delay(self, finish: Floats, jobs: Ints) -> float:
        """What the total rises by if these jobs end a second later."""
        slack = self.due[jobs] - finish[jobs]
        inside = (slack < self.safety_margin).sum() if self.safety_margin else 0
        return float(self.lateness_weight * self.priority[jobs][slack < 0].sum() + inside)
