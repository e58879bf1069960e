"""A function of a benchmark suite, as the error above its optimum."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.swarm.external.suites import SUITES

SOLVED = 1e-8  # by the rules of CEC, and BBOB's last target, a smaller error counts as 0


class _Loaded(NamedTuple):
    values: Callable[[list[list[float]]], list[float]]
    optimum: float


@dataclass(frozen=True)
class SuiteFunction:
    """One function of a suite. It holds no object of a library, so it can be pickled."""

    suite: str
    number: int
    dim: int
    instance: int = 1  # BBOB's

    @property
    def optimum(self) -> float:
        return self._loaded().optimum

    def __call__(self, x: Floats) -> float:
        values, optimum = self._loaded()
        return _error(values([x.tolist()])[0] - optimum)

    def errors_of_rows(self, points: Floats) -> Floats:
        """The errors (n,) of `points` (n, dim), in one call of the library."""
        values, optimum = self._loaded()
        found = values(points.tolist()) if len(points) else []
        return np.array([_error(value - optimum) for value in found], float)

    def _loaded(self) -> _Loaded:
        return _load(self.suite, self.number, self.dim, self.instance, threading.get_ident())


def _error(excess: float) -> float:
    if math.isnan(excess):
        return math.inf
    return 0.0 if abs(excess) < SOLVED else excess


@lru_cache(maxsize=64)
def _load(suite: str, number: int, dim: int, instance: int, _thread: int) -> _Loaded:
    """Once for each thread, since the libraries' functions have working memory."""
    if SUITES[suite].library == "ioh":
        import ioh

        problem = ioh.get_problem(number, instance, dim, ioh.ProblemClass.BBOB)
        return _Loaded(problem, problem.optimum.y)
    import minionpy

    function = getattr(minionpy, f"{suite.upper()}Functions")(number, dim)
    return _Loaded(function, function.f_opt)
