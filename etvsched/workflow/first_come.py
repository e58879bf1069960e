"""The schedule of first come, first served, beside which `solve` shows its own.

It is only a comparison. So it is left out where it would take more than a fifth of the time limit,
or would slow a `solve` that ends early by more than a tenth.
"""

import math
import threading
import time
from dataclasses import dataclass

from etvsched.experiment.cases.case import Case
from etvsched.experiment.store.record import CARRY_ON, FIRST_COME, Record, Trial
from etvsched.model.outages import StrandedError
from etvsched.report.schedule.outcome import has_releases
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.workflow.observer import Observer

# To simulate one task and report on it, as measured on days that are not overloaded
_SECONDS_PER_ETV, _SECONDS_FOR_STOCK, _SECONDS_FOR_RULES = 3e-4, 4e-4, 2e-4
_SHARE_OF_LIMIT, _MOST_SLOWDOWN = 0.2, 0.1
_START_UP = 0.5  # s that any `solve` takes besides its search
_LEAST_PATIENCE = 0.25  # s, so that one garbage collection cannot cost a small day its comparison


class _ProcessorDeadline(Deadline):
    """Counts this thread's processor time, so that a busy machine gives the same report."""

    def __init__(self, seconds: float, stop: threading.Event) -> None:
        super().__init__(seconds, stop)
        self._started = time.thread_time()

    @property
    def elapsed(self) -> float:
        return time.thread_time() - self._started


@dataclass(frozen=True)
class FirstCome:
    """The comparison for one case, which runs after the search and within its time limit."""

    case: Case

    @property
    def reserve(self) -> float:
        """The seconds of the time limit to keep from the search."""
        expected = self._expected
        return expected if expected <= _SHARE_OF_LIMIT * self.case.time_limit else 0.0

    def records(self, search_seconds: float, observer: Observer) -> list[Record]:
        """Its record, or none: without release times or the time for it, or if it gets stuck."""
        # The search would have gone on through the reserve, unless it had ended by itself.
        cut_short = search_seconds >= (1 - _MOST_SLOWDOWN) * (self.case.time_limit - self.reserve)
        seconds = self.reserve * cut_short + _MOST_SLOWDOWN * (_START_UP + search_seconds)
        if self._expected > seconds:
            return []
        try:
            return [observer.run_stoppable(lambda stop: self._simulate(seconds, stop))]
        except (OutOfTimeError, StrandedError):
            return []

    @property
    def _expected(self) -> float:
        scenario = self.case.problem.scenario
        replans = self.case.problem.baseline == CARRY_ON  # the policy knows of no past
        if not scenario or not has_releases(scenario) or replans:
            return math.inf
        return len(scenario.tasks) * (
            _SECONDS_PER_ETV * len(scenario.starts)
            + _SECONDS_FOR_STOCK * ("stock" in scenario.features)
            + _SECONDS_FOR_RULES * scenario.has_delaying_rules
        )

    def _simulate(self, seconds: float, stop: threading.Event) -> Record:
        from etvsched.simulation.policies.choice import PolicyChoice

        deadline = _ProcessorDeadline(max(seconds, _LEAST_PATIENCE), stop)
        policy = PolicyChoice(FIRST_COME, deadline=deadline)
        outcome = self.case.problem.simulate(policy, notice=0.0)
        return Record.of(Trial(self.case.problem_key, FIRST_COME, 1), outcome)
