"""A function of a benchmark suite, as the error above its optimum."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.swarm.external.suites import SUITES

SOLVED = 1e-8  # by the rules of CEC, and BBOB's last target, a smaller error counts as 0

_this_thread = threading.local()  # the libraries' functions have working memory


class _Loaded(NamedTuple):
    function: "SuiteFunction"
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
        _, values, optimum = self._loaded()
        return _error(values([x.tolist()])[0] - optimum)

    def errors_of_rows(self, points: Floats) -> Floats:
        """The errors (n,) of `points` (n, dim), in one call of the library."""
        _, values, optimum = self._loaded()
        found = values(points.tolist()) if len(points) else []
        return np.array([_error(value - optimum) for value in found], float)

    def _loaded(self) -> _Loaded:
        loaded: _Loaded | None = getattr(_this_thread, "loaded", None)
        if loaded is None or (loaded.function is not self and loaded.function != self):
            loaded = _this_thread.loaded = _load(self)
        return loaded


def _error(excess: float) -> float:
    if math.isnan(excess):
        return math.inf
    return 0.0 if abs(excess) < SOLVED else excess


def _load(function: SuiteFunction) -> _Loaded:
    if SUITES[function.suite].library == "ioh":
        import ioh

        kind = ioh.ProblemClass.BBOB
        problem = ioh.get_problem(function.number, function.instance, function.dim, kind)
        return _Loaded(function, problem, problem.optimum.y)
    import minionpy

    # minionpy keeps one function's shift and rotation for each thread, and reloads them when the
    # number or the dimension changes, but not the suite. A call in another dimension forces that.
    suite = getattr(minionpy, f"{function.suite.upper()}Functions")
    other_dim = 10 if function.dim == 2 else 2
    suite(1, other_dim)([[0.0] * other_dim])
    values = suite(function.number, function.dim)
    return _Loaded(function, values, values.f_opt)
