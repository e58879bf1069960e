"""The penalties of `model.penalties` as an array, for the searches and the bounds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import inline
from etvsched.model.penalties import Penalty
from etvsched.model.task import Task

_TERM = np.dtype([("begin", "f8"), ("factor", "f8")])


class Penalties(NamedTuple):
    """A job pays `weight * factor` for each second by which it ends after a term's `begin`."""

    weight: float  # the least of any penalty; the factors make up the rest
    terms: Records  # (n, penalties) of _TERM

    @classmethod
    def of(cls, penalties: Sequence[Penalty], tasks: Sequence[Task]) -> "Penalties":
        """Job j is task j. A penalty that has no weight is left out."""
        charged = [penalty for penalty in penalties if penalty.weight]
        weight = float(min((penalty.weight for penalty in charged), default=0.0))
        terms = np.empty((len(tasks), len(charged)), _TERM)
        for column, penalty in zip(terms.T, charged, strict=True):
            column["begin"] = list(map(penalty.begin, tasks))
            column["factor"] = list(map(penalty.factor, tasks))
            column["factor"] *= penalty.weight / weight
        return cls(weight, terms)

    @property
    def can_arise(self) -> bool:
        """Whether any job could be charged."""
        return bool(np.isfinite(self.terms["begin"]).any())

    def total(self, finish: Floats) -> float:
        """Given each job's finish."""
        past = np.maximum(finish[:, None] - self.terms["begin"], 0.0)
        return float(self.weight * (self.terms["factor"] * past).sum())

    def of_delay(self, finish: Floats, jobs: Ints) -> float:
        """What the total rises by if these jobs end a second later."""
        terms = self.terms[jobs]
        return float(self.weight * terms["factor"][terms["begin"] < finish[jobs, None]].sum())

    def least_rate_after(self, times: Floats) -> float:
        """What any job pays at least for a second past its own one of these times."""
        begun = self.terms["begin"] <= times[:, None]
        return float(self.weight * (self.terms["factor"] * begun).sum(axis=1).min())

    def only(self, jobs: Ints) -> "Penalties":
        """Those of these jobs, numbered in this order."""
        return self._replace(terms=self.terms[jobs])

    def from_time(self, now: float) -> "Penalties":
        """The same, on a clock that starts at `now`."""
        terms = self.terms.copy()
        terms["begin"] -= now
        return self._replace(terms=terms)


@inline
def overrun(penalties: Penalties, job: int, finish: float) -> float:
    """One job's share of `Penalties.total`, before it is multiplied by the weight."""
    seconds = 0.0
    for index in range(penalties.terms.shape[1]):
        term = penalties.terms[job, index]
        seconds += term["factor"] * max(finish - term["begin"], 0.0)
    return seconds
