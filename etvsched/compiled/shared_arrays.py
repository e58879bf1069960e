"""Arrays that worker processes share."""

import mmap
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np

from etvsched.compiled.processes import can_fork

_APART = 128  # bytes, so that no two arrays share a cache line


class SharedArrays(NamedTuple):
    """Arrays in one block of shared memory, which can be passed to a `Worker`."""

    block: Any
    layout: list[tuple[tuple[int, ...], Any, int]]  # each array's shape, type and offset

    def arrays(self) -> list[Any]:
        buffer = self.block if isinstance(self.block, mmap.mmap) else self.block.buf
        return [np.ndarray(shape, kind, buffer, offset) for shape, kind, offset in self.layout]


@contextmanager
def shared_copy(arrays: Sequence[Any]) -> Iterator[SharedArrays]:
    """Copy the arrays into shared memory, which is freed on leaving the context."""
    layout, size = [], 0
    for array in arrays:
        layout.append((array.shape, array.dtype, size))
        size += (array.nbytes // _APART + 1) * _APART
    with ExitStack() as stack:
        if can_fork():  # inherited, and without a name that a killed process could leave behind
            block = stack.enter_context(mmap.mmap(-1, size))
        else:
            from multiprocess.shared_memory import SharedMemory

            block = SharedMemory(create=True, size=size)
            stack.callback(block.unlink)
            stack.callback(block.close)
        shared = SharedArrays(block, layout)
        for view, array in zip(shared.arrays(), arrays, strict=True):
            view[...] = array
        yield shared
