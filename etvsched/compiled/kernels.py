"""How kernels are compiled and cached.

No fast-math flag is set anywhere, so NaN and infinity keep their meaning and a seed gives the
same result on every processor.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from etvsched.source_digest import ROOT, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# For each package with kernels, all that those may call or take a constant from.
SOURCES_OF_KERNELS = {
    "sequencing": ("compiled", "sequencing"),
    "swarm": ("compiled", "sequencing", "swarm"),
}

# Without numba's runtime (_nrt) arrays carry no reference count, whose atomic updates would cost
# more than a whole move. Such code cannot allocate or assign one slice to another.
_HELPER = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
INLINE_OPTIONS = {**_HELPER, "forceinline": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    folder = _cache_folder(function.__module__.split(".")[1])
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        compile_ = numba.njit(
            cache=bool(folder), nogil=True, error_model="numpy", no_cfunc_wrapper=True
        )
        return cast(Function, compile_(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that allocates nothing."""
    return cast(Function, numba.extending.register_jitable(**_HELPER)(function))


def inline(function: Function) -> Function:
    """Like `helper`, but always merged into its caller: for the innermost loops."""
    return cast(Function, numba.extending.register_jitable(**INLINE_OPTIONS)(function))


@contextmanager
def on_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call `callback` once, when the first kernel that is not in the cache starts to compile."""
    pending = [callback]

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _cache_folder(package: str) -> str:
    """The first writable cache folder, or "" when there is none.

    numba notices edits only in a kernel's own file, so the name covers all it may call.
    """
    name = f"{package}-{source_digest(*SOURCES_OF_KERNELS[package])}"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for parent in (numba.config.CACHE_DIR, ROOT / "__pycache__", Path(user_cache, "etvsched")):
        if parent and not str(parent).startswith("~"):
            folder = Path(parent, name)
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return str(folder)
    return ""
