"""The `cost` function that an external algorithm is given, which enforces the budget."""

import sys
import threading
import time
from types import FrameType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from etvsched.arrays import Floats
from etvsched.swarm.external.evaluation import evaluator_of
from etvsched.swarm.external.evaluation_log import EvaluationLog
from etvsched.swarm.landscape import Objective

_MOST_REFUSALS = 10_000  # more than any population has points, each refused on a thread of its own
_SLICE_SECONDS = 0.002


class BudgetSpent(BaseException):
    """Ends a trial. It is no `Exception`, so that `except Exception` lets it pass."""


class Cost:
    """Evaluates points, records them in `log`, and raises `BudgetSpent` at the budget."""

    def __init__(self, objective: Objective, log: EvaluationLog, seconds: float | None) -> None:
        self._low, self._high = objective.bounds
        self._evaluate, self._log = evaluator_of(objective), log
        self._lock = threading.Lock()  # a landscape has one scratch
        self._refusals = 0
        self._deadline = None if seconds is None else time.perf_counter() + seconds
        self._rows_at_once = 1  # between two looks at the clock
        # A library may turn an exception of ours into another, or swallow it. So they are kept.
        self.ending: BaseException | None = None  # why the trial is over
        self.misuse: ValueError | None = None  # of the last call, if its argument was no points

    @property
    def seconds_left(self) -> float | None:
        """What remains of `solver.seconds`, or None under another budget."""
        return None if self._deadline is None else max(0.0, self._deadline - time.perf_counter())

    def __call__(self, x: ArrayLike) -> Any:
        """A number for one point, and an array for a 2-D array with a point in each row."""
        try:
            points, self.misuse = self._checked(x), None
        except ValueError as error:
            self.misuse = error
            raise
        with self._lock:
            if self.ending is None:
                try:
                    spend = self._spend if self._deadline is None else self._spend_in_time
                    costs = spend(points.reshape(-1, len(self._low)))
                    return float(costs[0]) if points.ndim == 1 else costs
                except BaseException as ending:  # the budget, the objective's failure, Ctrl-C
                    self.ending = ending
            self._refuse(self.ending)

    def __deepcopy__(self, _: object) -> "Cost":
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("cost cannot go to another process, where its calls would not be counted")

    def _checked(self, x: ArrayLike) -> Floats:
        dim = len(self._low)
        try:
            points = np.array(x, float, order="C")
        except (TypeError, ValueError) as error:
            raise ValueError(f"cost takes an array of numbers: {error}") from None
        if points.ndim not in (1, 2) or points.shape[-1] != dim:
            raise ValueError(
                f"cost takes a point of shape ({dim},), or points of shape (n, {dim}), "
                f"but got shape {points.shape}"
            )
        return points

    def _spend(self, asked: Floats) -> Floats:
        points = asked[: self._log.budget - self._log.used]
        within = (self._low <= points) & (points <= self._high)  # a NaN is not
        inside = np.asarray(within.all(axis=1))
        if np.count_nonzero(within) == within.size:
            costs = self._evaluate(points)
        else:
            costs = np.full(len(points), np.inf)
            costs[inside] = self._evaluate(points[inside])
        self._log.enter(points, costs, inside)
        if len(points) < len(asked):
            raise BudgetSpent
        return costs

    def _spend_in_time(self, points: Floats) -> Floats:
        """In slices, so that a large population of a slow objective can end on time."""
        costs, done = np.empty(len(points)), 0
        while done < len(points):
            if self._log.used and not self.seconds_left:
                raise BudgetSpent
            started, rows = time.perf_counter(), slice(done, done + self._rows_at_once)
            costs[rows], done = self._spend(points[rows]), rows.stop
            if done < len(points) and time.perf_counter() - started < _SLICE_SECONDS:
                self._rows_at_once *= 2
        return costs

    def _refuse(self, ending: BaseException) -> NoReturn:
        self._refusals += 1
        if self._refusals > _MOST_REFUSALS:
            _raise_again_later(lines=self._refusals - _MOST_REFUSALS)
        raise ending if self._refusals == 1 else BudgetSpent


def _raise_again_later(lines: int) -> None:
    """A bare `except:` in a loop without an end swallows even `BudgetSpent`, for ever.

    A trace function can raise it on any later line, and some line is outside that `try`.
    """

    def trace(_frame: FrameType, event: str, _: object) -> Any:
        nonlocal lines
        lines -= event == "line"
        if lines == 0:
            raise BudgetSpent
        return trace

    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals is globals():
        frame = frame.f_back
    while frame and frame.f_globals.get("__name__") != "etvsched.swarm.external.algorithm":
        frame.f_trace, frame = trace, frame.f_back
    sys.settrace(lambda *_: None)
