"""A stable sort of keys in [0, 1]: a rough bucket sort without branches, then insertion sort."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import unsigned

JOB = np.int16  # holds the limit of 10,000 tasks; small arrays stay in the cache
JobArray = NDArray[Any]  # of JOB

_BUCKETS_PER_JOB = 2
# So few jobs fit four vector registers, each as one JOB that holds its rough key and its number.
_FEW, _ROUGH_KEYS = 64, 511


def sorting_scratch(size: int) -> Ints:
    return np.zeros(max((_BUCKETS_PER_JOB + 1) * size + 2, _FEW), np.int64)


@helper
def sort(x: Floats, order: JobArray, scratch: Ints) -> None:
    if len(x) <= _FEW:
        _rank_by_counting(x, order, scratch.view(JOB))
    else:
        _bucket_sort(x, order, scratch)
    for place in range(1, len(x)):
        job, hole = order[unsigned(place)], place
        while hole > 0 and x[unsigned(order[unsigned(hole - 1)])] > x[unsigned(job)]:
            order[unsigned(hole)] = order[unsigned(hole - 1)]
            hole -= 1
        order[unsigned(hole)] = job


@inline
def _rank_by_counting(x: Floats, order: JobArray, scratch: JobArray) -> None:
    """`scratch` takes the rough keys, and after them each job's rank."""
    for job in range(len(x)):
        scratch[job] = np.int32(x[job] * _ROUGH_KEYS) * _FEW + job
    for job in range(_FEW):
        scratch[_FEW + job] = 0
    for other in range(len(x)):
        key = scratch[other]
        for job in range(_FEW):
            scratch[_FEW + job] += key < scratch[job]
    for job in range(len(x)):
        order[unsigned(scratch[_FEW + job])] = job


@inline
def _bucket_sort(x: Floats, order: JobArray, starts: Ints) -> None:
    buckets = _BUCKETS_PER_JOB * len(x)
    for bucket in range(buckets + 2):
        starts[bucket] = 0
    for job in range(len(x)):
        starts[unsigned(int(x[job] * buckets) + 1)] += 1
    dealt = 0
    for bucket in range(buckets + 1):
        dealt += starts[bucket]
        starts[bucket] = dealt
    for job in range(len(x)):
        own = unsigned(int(x[job] * buckets))
        order[unsigned(starts[own])] = job
        starts[own] += 1
