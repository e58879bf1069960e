"""The schedule of first come, first served, beside which `solve` shows its own.

It is only a comparison. So it is left out where it would slow `solve` by more than a tenth.
"""

import threading
from dataclasses import dataclass

from etvsched.experiment.cases.case import Case
from etvsched.experiment.store.record import CARRY_ON, FIRST_COME, Record, Trial
from etvsched.model.outages import StrandedError
from etvsched.report.schedule.outcome import has_releases
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.workflow.observer import Observer

_SECONDS_PER_TASK = 3e-4  # for each ETV, simulated and reported
_SECONDS_PER_SLOT = 7e-4  # more, if the slots are open
_MOST_SHARE = 0.1
_START_UP = 0.5  # s that any `solve` takes besides its search
_LEEWAY = 1.5  # on the expected time
_LEAST_PATIENCE = 0.25  # s, so that a busy machine does not cost a small day its comparison


@dataclass(frozen=True)
class FirstCome:
    """The comparison for one case, which runs after the search and within its time limit."""

    case: Case

    @property
    def reserve(self) -> float:
        """The seconds of the time limit to keep from the search."""
        limit = self.case.time_limit
        return min(_LEEWAY * self._expected, _MOST_SHARE * limit) if self._fits(limit) else 0.0

    def records(self, search_seconds: float, observer: Observer) -> list[Record]:
        """Its record, or none: without release times or the time for it, or if it gets stuck."""
        if not self._fits(min(search_seconds, self.case.time_limit)):
            return []
        left = min(_allowance(search_seconds), self.case.time_limit - search_seconds)
        seconds = max(left, self.reserve, _LEAST_PATIENCE)
        try:
            return [observer.run_stoppable(lambda stop: self._simulate(seconds, stop))]
        except (OutOfTimeError, StrandedError):
            return []

    @property
    def _expected(self) -> float:
        scenario = self.case.problem.scenario
        replans = self.case.problem.baseline == CARRY_ON  # the policy knows of no past
        if not scenario or not has_releases(scenario) or replans:
            return float("inf")
        per_task = _SECONDS_PER_TASK * len(scenario.starts) + _SECONDS_PER_SLOT * bool(
            scenario.stock
        )
        return per_task * len(scenario.tasks)

    def _fits(self, search_seconds: float) -> bool:
        return self._expected <= _allowance(search_seconds)

    def _simulate(self, seconds: float, stop: threading.Event) -> Record:
        from etvsched.simulation.policies.choice import PolicyChoice

        policy = PolicyChoice(FIRST_COME, deadline=Deadline(seconds, stop))
        outcome = self.case.problem.simulate(policy, notice=0.0)
        return Record.of(Trial(self.case.problem_key, FIRST_COME, 1), outcome)


def _allowance(search_seconds: float) -> float:
    return _MOST_SHARE * (_START_UP + search_seconds)
