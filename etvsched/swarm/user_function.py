"""A Python or numba function as an objective."""

import ctypes
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike

from etvsched.arrays import Floats
from etvsched.errors import InputError, RunError
from etvsched.swarm.landscapes.black_box import COST, DONE, POINT, BlackBox

CostFunction = Callable[[Floats], float]


class UserFunction:
    """`function(x)` within bounds. A NaN counts as an infinite cost."""

    def __init__(self, function: CostFunction, bounds: ArrayLike) -> None:
        self.function = function
        self.bounds = check_bounds(bounds)
        self._failure = np.zeros(POINT + len(self.bounds[0]))
        self._error: BaseException | None = None
        self._callback: Any = None  # keeps the pointer alive

    def __reduce__(self) -> tuple[Any, ...]:
        return UserFunction, (self.function, np.column_stack(self.bounds))

    @property
    def is_compiled(self) -> bool:
        return bool(numba.extending.is_jitted(self.function))

    def landscape(self, sources: int) -> BlackBox:
        length = len(self._failure)
        self._failure, self._error = np.zeros(length), None
        if self.is_compiled:
            self._callback = _compiled_callback(self.function, length)
            address = self._callback.address
        else:
            self._callback = self._python_callback(length)
            address = ctypes.cast(self._callback, ctypes.c_void_p).value
        return BlackBox(address, self._failure, np.zeros(length))

    def raise_any_failure(self) -> None:
        """An exception cannot cross a kernel, so it waits here until the kernel has returned."""
        if not self._failure[DONE]:
            return
        x, error = self._failure[POINT:], self._error
        if self.is_compiled:
            error = RuntimeError("the compiled function failed once, and not when called again")
            try:
                self.function(x.copy())
            except Exception as repeated:
                error = repeated
        if error is None or isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt  # None: it arrived between the kernel and the function
        point = np.array2string(x, threshold=8, separator=", ")
        message = f"the objective raised {type(error).__name__}: {error} (at x = {point})"
        raise RunError(message) from error

    def _python_callback(self, length: int) -> Any:
        record_at = (ctypes.c_double * length).from_address

        def call(address: int) -> None:
            try:
                record = record_at(address)
                x = np.frombuffer(memoryview(record))[POINT:].copy()
                record[COST] = float(self.function(x))
                record[DONE] = 1
            except BaseException as error:
                self._error = error

        return ctypes.CFUNCTYPE(None, ctypes.c_void_p)(call)


def check_bounds(bounds: ArrayLike) -> tuple[Floats, Floats]:
    allowed = "bounds must be one (low, high) pair of numbers for each coordinate"
    try:
        pairs = np.array(bounds, float)
    except (TypeError, ValueError) as error:
        raise InputError(allowed) from error
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError(f"{allowed}, such as [(-5, 5)] * 10; got shape {pairs.shape}")
    for low, high in pairs.tolist():
        if not (low <= high and math.isfinite(high - low)):
            raise InputError(f"bounds ({low:g}, {high:g}) must be finite, with low ≤ high")
    return pairs[:, 0].copy(), pairs[:, 1].copy()


@lru_cache(maxsize=16)
def _compiled_callback(function: CostFunction, length: int) -> Any:
    def call(pointer: Any) -> None:
        record = numba.carray(pointer, length)
        try:
            record[COST] = function(record[POINT:])
            record[DONE] = 1
        except Exception:
            record[DONE] = 0

    try:
        return numba.cfunc(numba.void(numba.types.CPointer(numba.float64)))(call)
    except numba.core.errors.NumbaError as error:
        raise InputError(
            f"numba cannot compile the objective as f(array) -> number: {error}"
        ) from error
