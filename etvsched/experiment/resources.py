"""The cores and the memory that this process may use."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from etvsched.errors import InputError

_CGROUP = Path("/sys/fs/cgroup")
_MOST_THREADS_UNASKED = 4  # a phase has too little work for more


class Cores(NamedTuple):
    workers: int
    threads: int  # for each pfdabc trial


def available_cores() -> int:
    """The affinity mask, capped by a container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        if len(limit := _cgroup_numbers(*files)) == 2 and limit[0] > 0:
            cores = min(cores, max(1, limit[0] // limit[1]))
    return cores


def share_cores(cores: int, trials: int, workers: int | None, threads: int | None) -> Cores:
    """Keep workers × threads within the cores. Threads give way first."""
    if workers is None:
        workers = cores // min(threads or 1, cores)
    workers = max(1, min(workers, cores, trials))
    return Cores(workers, min(threads or _MOST_THREADS_UNASKED, cores // workers))


def available_memory() -> int:
    limits = [psutil.virtual_memory().available]
    limits += _cgroup_numbers("memory.max") + _cgroup_numbers("memory/memory.limit_in_bytes")
    if sys.platform == "linux":
        process = psutil.Process()
        address_space = process.rlimit(psutil.RLIMIT_AS)[0]
        if address_space != psutil.RLIM_INFINITY:
            limits.append(max(0, address_space - process.memory_info().vms))
    return min(limits)


def check_memory(needed: int, what: str) -> None:
    if needed > (available := available_memory()):
        raise InputError(
            f"{what} would need {needed / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB is available"
        )


def _cgroup_numbers(*files: str) -> list[int]:
    """Empty when a file is missing, or says "max"."""
    with suppress(OSError, ValueError):
        return [int(word) for name in files for word in (_CGROUP / name).read_text().split()]
    return []
