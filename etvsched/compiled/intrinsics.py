"""Machine operations that numba lacks, as plain Python. `machine_code` has the compiled forms."""

import ctypes
import math
import time
from fractions import Fraction
from typing import Any

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import intrinsic


@intrinsic
def select(condition: Any, if_true: Any, if_false: Any) -> Any:
    """A conditional move, for conditions that a branch predictor cannot learn."""
    return if_true if condition else if_false


@intrinsic
def pick(condition: Any, if_true: float, if_false: float) -> float:
    """`select` for two floats outside a vector loop, which LLVM would turn into a branch on x86."""
    return if_true if condition else if_false


@intrinsic
def multiply_add(a: float, b: float, c: float) -> float:
    """a·b + c, rounded once. Unlike a fast-math flag, this gives the same on every processor."""
    rough = a * b + c
    return float(Fraction(a) * Fraction(b) + Fraction(c)) if math.isfinite(rough) else rough


@intrinsic
def shift(values: Any, first: int, count: int, step: int) -> None:
    """Move `count` values from index `first` by `step` places, as C's memmove does."""
    values[first + step : first + step + count] = values[first : first + count]


@intrinsic
def prefetch(values: Any, index: Any, to_write: bool) -> None:
    """Start to bring `values[index]` into this core's cache. Any index is safe."""


@intrinsic
def atomic_increment(counters: Ints, index: int) -> int:
    """Add 1 and return the old value. Other threads then see this thread's earlier writes."""
    counters[index] += 1
    return int(counters[index]) - 1


@intrinsic
def atomic_read(counters: Ints, index: int) -> int:
    return int(counters[index])


@intrinsic
def yield_core() -> None:
    """Let another thread have this core."""
    time.sleep(0)


@intrinsic
def call_address(address: int, values: Floats) -> None:
    """Call the C function `void f(double *)` at `address` on an array's data."""
    ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address)(values.ctypes.data)
