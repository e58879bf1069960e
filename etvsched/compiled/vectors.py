"""Small operations on arrays, shaped so that they compile well."""

from typing import Any

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import prefetch, select
from etvsched.compiled.kernels import inline

_LINE_PAIR = 128  # bytes; processors fetch cache lines in pairs


def isolated(array: Any) -> Any:
    """A copy on cache lines of its own, which prevents false sharing between threads."""
    room = np.empty(array.nbytes + 2 * _LINE_PAIR, np.uint8)
    start = -room.ctypes.data % _LINE_PAIR
    own = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    own[...] = array
    return own


@inline
def unsigned(index: Any) -> Any:
    """An index that is known not to be negative, which spares numba's wrap-around check."""
    return np.uint64(index)


@inline
def copy(source: Any, target: Any) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@inline
def prefetch_to_read(values: Floats) -> None:
    """Start to bring the array's cache lines from other cores, ahead of reading it."""
    for k in range(0, len(values), 8):
        prefetch(values, k, False)


@inline
def prefetch_to_write(values: Floats) -> None:
    """Start to bring the array's cache lines from other cores, ahead of writing to it."""
    for k in range(0, len(values), 8):
        prefetch(values, k, True)


@inline
def clamp(value: float, low: float, high: float) -> float:
    value = select(value > low, value, low)
    return select(value < high, value, high)


@inline
def total(values: Floats) -> float:
    """The sum, in four accumulators: they run in parallel, and round alike on every machine."""
    a = b = c = d = 0.0
    whole = len(values) & ~3
    for k in range(0, whole, 4):
        a += values[unsigned(k)]
        b += values[unsigned(k + 1)]
        c += values[unsigned(k + 2)]
        d += values[unsigned(k + 3)]
    for k in range(whole, len(values)):
        a += values[unsigned(k)]
    return (a + b) + (c + d)


@inline
def count_below(ascending: Any, value: Any) -> int:
    """How many entries are less than `value`: a binary search without branches to mispredict."""
    first, length = 0, len(ascending)
    while length > 1:
        half = length >> 1
        first = select(ascending[unsigned(first + half)] < value, first + half, first)
        length -= half
    return first + (ascending[unsigned(first)] < value)


@inline
def count_each_below(ascending: Floats, values: Floats, counts: Ints) -> None:
    """`count_below` for each of `values`, into `counts`. Interleaving hides memory latency."""
    for k in range(len(values)):
        counts[k] = 0
    length = len(ascending)
    while length > 0:
        half = (length + 1) >> 1
        for k in range(len(values)):
            counts[k] += half & -(ascending[unsigned(counts[k] + half - 1)] < values[k])
        length -= half
