"""A Python or numba function as an objective."""

import ctypes
import sys
import time
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError, RunError
from etvsched.swarm.bounds import check_bounds
from etvsched.swarm.external.source_lines import with_causes
from etvsched.swarm.landscapes.black_box import COST, DONE, POINT, BlackBox

CostFunction = Callable[[Floats], float]


class OutOfTime(BaseException):
    """Ends a trial at its time limit. Its argument is the number of evaluations that were made."""


class UserFunction:
    """The objective `function(x)`, for `x` of shape (dim,). A NaN counts as an infinite cost."""

    def __init__(self, function: CostFunction, bounds: Any) -> None:
        self.function = self._call = function
        self.bounds = check_bounds(bounds)
        self._failure = np.zeros(POINT + len(self.bounds[0]))
        self._error: BaseException | None = None
        self._callback: Any = None  # keeps the pointer alive

    def __reduce__(self) -> tuple[Any, ...]:
        return UserFunction, (self.function, np.column_stack(self.bounds))

    @property
    def is_compiled(self) -> bool:
        numba = sys.modules.get("numba")  # a function of its making has imported it
        return bool(numba and numba.extending.is_jitted(self.function))

    def landscape(self, sources: int) -> BlackBox:
        length = len(self._failure)
        self._failure, self._error, self._call = np.zeros(length), None, self.function
        if self.is_compiled:
            self._callback = _compiled_callback(self.function, length)
            address = self._callback.address
        else:
            self._callback = self._python_callback(length)
            address = ctypes.cast(self._callback, ctypes.c_void_p).value
        return BlackBox(address, self._failure, np.zeros(length))

    def raise_any_failure(self) -> None:
        """Raise what the function raised inside a kernel, which no exception can cross."""
        if not self._failure[DONE]:
            return
        x, error = self._failure[POINT:], self._error
        if self.is_compiled:
            error = RuntimeError("the compiled function failed once, and not when called again")
            try:
                as_cost(self.function(x.copy()))
            except Exception as repeated:
                error = repeated
        if error is None:
            raise KeyboardInterrupt  # it arrived between the kernel and the function
        if isinstance(error, OutOfTime):
            raise error
        raise failure_at(x, error) from error

    def stop_at(self, deadline: float) -> None:
        """Make a Python function fail with `OutOfTime` from this `time.perf_counter()` on."""
        function, calls = self.function, 0

        def in_time(x: Floats) -> float:
            nonlocal calls
            if calls and time.perf_counter() >= deadline:
                raise OutOfTime(calls)
            calls += 1
            return function(x)

        self._call = in_time

    def _python_callback(self, length: int) -> Any:
        @cache  # each thread has one record, and making its views costs more than a cheap function
        def views_at(address: int) -> tuple[Any, Floats]:
            record = np.frombuffer(memoryview((ctypes.c_double * length).from_address(address)))
            return record.data, record[POINT:]

        def call(address: int) -> None:
            try:
                record, point = views_at(address)
                cost = self._call(point.copy())
                record[COST] = cost if isinstance(cost, float) else as_cost(cost)
                record[DONE] = 1.0
            except BaseException as error:
                self._error = error

        return ctypes.CFUNCTYPE(None, ctypes.c_void_p)(call)


def as_cost(value: Any) -> float:
    """The float in a number, or in an array of one entry such as a fitted model returns."""
    if isinstance(value, float) or not np.ndim(value):
        return float(value)
    if np.size(value) != 1:
        raise TypeError(f"it must return one number, and returned shape {np.shape(value)}")
    return float(np.ravel(value)[0])


def failure_at(x: Floats, error: BaseException, place: str = "") -> BaseException:
    """The exception that tells the user that their objective raised `error` at `x`."""
    if isinstance(error, KeyboardInterrupt):
        return KeyboardInterrupt()
    point = np.array2string(x, threshold=8, separator=", ")
    return RunError(f"the objective raised {with_causes(error)} (at x = {point}){place}")


@lru_cache(maxsize=16)
def _compiled_callback(function: Any, length: int) -> Any:
    import numba

    def store_number(pointer: Any) -> None:
        record = numba.carray(pointer, length)
        try:
            record[COST] = function(record[POINT:])
            record[DONE] = 1
        except Exception:
            record[DONE] = 0

    def store_only_entry(pointer: Any) -> None:
        record = numba.carray(pointer, length)
        try:
            costs = np.asarray(function(record[POINT:]))
            record[COST], record[DONE] = costs.sum(), costs.size == 1
        except Exception:
            record[DONE] = 0

    errors = []
    for call in store_number, store_only_entry:
        try:
            return numba.cfunc(numba.void(numba.types.CPointer(numba.float64)))(call)
        except numba.core.errors.NumbaError as error:
            errors.append(error)
    message = f"numba cannot compile the objective as f(array) -> number: {errors[0]}"
    raise InputError(message) from errors[0]
