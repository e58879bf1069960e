"""The order in which trials start: the longest first, so that no core ends up working alone."""

import math
from collections import deque
from collections.abc import Mapping

from etvsched.experiment.cases.case import Case
from etvsched.experiment.store.record import EXACT, Record, Trial


class TrialQueue:
    """Hands out trials problem by problem, since a worker caches one, the largest first.

    Within a problem the exact solver comes first, and then the algorithm whose last trial took
    longest. One that has not finished a trial yet counts as the longest.
    """

    def __init__(self, trials: Mapping[Trial, Case]) -> None:
        problems: dict[str, dict[str, deque[Trial]]] = {}
        for trial, case in sorted(trials.items(), key=lambda item: -item[1].problem.size):
            by_algorithm = problems.setdefault(case.problem_key, {})
            by_algorithm.setdefault(trial.algorithm, deque()).append(trial)
        self._problems = deque(problems.values())
        self._again: list[Trial] = []
        self._seconds: dict[str, float] = {}

    def __bool__(self) -> bool:
        return bool(self._again or self._problems)

    def take(self) -> Trial:
        if self._again:
            return self._again.pop()
        by_algorithm = self._problems[0]
        algorithm = max(by_algorithm, key=self._priority)
        trial = by_algorithm[algorithm].popleft()
        if not by_algorithm[algorithm]:
            del by_algorithm[algorithm]
        if not by_algorithm:
            self._problems.popleft()
        return trial

    def put_back(self, trial: Trial) -> None:
        self._again.append(trial)

    def learn(self, record: Record) -> None:
        self._seconds[record.algorithm] = record.seconds

    def _priority(self, algorithm: str) -> tuple[bool, float]:
        return algorithm == EXACT, self._seconds.get(algorithm, math.inf)
