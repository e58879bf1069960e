"""Threads that run one kernel side by side and meet at barriers.

A phase of a colony lasts microseconds, too short to put a thread to sleep and wake it, so the
threads spin. No OpenMP runtime is involved, which keeps the process safe to fork.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.intrinsics import atomic_increment, atomic_read, yield_core
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import isolated

_ARRIVALS, _DISBANDED = 0, 1
_SPINS_BEFORE_YIELDING = 20_000


class Member(NamedTuple):
    """One thread of a team."""

    rank: int  # 0 leads
    size: int
    counters: Ints  # shared by the team


def new_counters() -> Ints:
    """The shared state of a team's barrier."""
    return isolated(np.zeros(2, np.int64))


@inline
def barrier(member: Member) -> bool:
    """Wait for the whole team. False if it was disbanded first."""
    if member.size == 1:
        return True
    arrival = atomic_increment(member.counters, _ARRIVALS)
    everyone = (arrival // member.size + 1) * member.size
    spins = 0
    while atomic_read(member.counters, _ARRIVALS) < everyone:
        spins += 1
        if spins > _SPINS_BEFORE_YIELDING:  # another thread may be waiting for this very core
            if atomic_read(member.counters, _DISBANDED):
                return False
            yield_core()
    return True


@contextmanager
def team(size: int) -> Iterator[Callable[[Callable[[Member], None]], None]]:
    """Give a function that runs `work(member)` on all members, with this thread as the leader."""
    counters = new_counters()
    leader, *others = (Member(rank, size, counters) for rank in range(size))

    def run_together(work: Callable[[Member], None]) -> None:
        running = [threads.submit(work, member) for member in others]
        work(leader)
        for future in running:
            future.result()

    with ThreadPoolExecutor(size) as threads:
        try:
            yield run_together
        finally:
            counters[_DISBANDED] = 1  # Ctrl-C may have kept the leader from joining
