"""Compiled kernels on disk.

numba's own cache misses edits in other files than a kernel's, forgets a kernel whose file has a
new path or date, and fails on a damaged entry. A CI cache meets all three. Here an entry is one
file that is named for all that its code depends on, and that carries its own checksum.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import compiler, serialize
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from etvsched.compiled.compile_mode import CompileMode, KernelUnavailable, compile_mode
from etvsched.compiled.folders import readable_folders, writable_folder
from etvsched.source_digest import all_modules, edited_meanwhile, source_digest

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_LONGEST_WAIT_SECONDS = 120  # for another process that is compiling the same kernel
# numba's settings that change the machine code.
_SETTINGS = "OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE"


@dataclass(frozen=True)
class Entry:
    """The cache file of one kernel, compiled for one tuple of argument types."""

    name: str
    signature: Any

    def load_or(self, compile_anew: Callable[[Any], Any]) -> Any:
        """numba's compile result: read from the file, or else compiled and saved."""
        if found := self._load():
            return found
        if compile_mode.get() is CompileMode.LOAD_ONLY:
            raise KernelUnavailable
        with self._one_process_at_a_time():
            return self._load() or self._saved(compile_anew(self.signature))

    def _load(self) -> Any:
        for folder in readable_folders():
            try:
                content = (folder / self.name).read_bytes()
            except OSError:
                continue
            checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(pickled).digest() == checksum:
                return _deserialised(pickled)
        return None

    def _saved(self, result: Any) -> Any:
        if folder := writable_folder():
            pickled = serialize.dumps(result._reduce())
            unfinished = folder / f"{self.name}.{os.getpid()}.tmp"
            with suppress(OSError):  # the next command compiles again
                unfinished.write_bytes(hashlib.sha256(pickled).digest() + pickled)
                unfinished.replace(folder / self.name)
            _remove(unfinished)
        return result

    @contextmanager
    def _one_process_at_a_time(self) -> Iterator[None]:
        """The lock only avoids compiling twice, so go on without it if it cannot be had."""
        from filelock import FileLock, Timeout

        waits = compile_mode.get() is CompileMode.BLOCKING
        with ExitStack() as held:
            if folder := writable_folder():
                lock = folder / f"{self.name}.lock"
                try:
                    held.enter_context(FileLock(lock, _LONGEST_WAIT_SECONDS * waits))
                    held.callback(_remove, lock)  # whoever waits for it will find the kernel
                except Timeout:
                    if not waits:
                        raise KernelUnavailable from None
                except (OSError, NotImplementedError):
                    pass
            yield


def entry_of(function: Callable[..., Any], signature: Any) -> Entry | None:
    """The kernel's entry. None if its source is outside the package, or edited since import."""
    modules = modules_of(function, signature)
    parts = [module.removeprefix("etvsched.") for module in modules]
    if not modules <= {f"etvsched.{name}" for name in all_modules()} or edited_meanwhile(*parts):
        return None
    key = [
        source_digest(*parts),
        [str(each) for each in signature],
        cpu_target.target_context.codegen().magic_tuple(),
        [str(getattr(numba.config, setting)) for setting in _SETTINGS],
        [numba.__version__, llvmlite.__version__, sys.version_info[:2]],
    ]
    name = f"{function.__module__.removeprefix('etvsched.')}.{function.__name__}"
    return Entry(f"{name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}", signature)


def modules_of(function: Callable[..., Any], signature: Any) -> set[str]:
    """The kernel's module, and those of its named-tuple arguments, whose methods it can call."""
    classes = [parent for given in _classes_in(signature) for parent in given.__mro__]
    return {each.__module__ for each in [function, *classes]} - {"builtins", "typing"}


def _classes_in(types: Any) -> Iterator[type]:
    for each in types:
        if isinstance(each, numba.types.BaseTuple):
            yield getattr(each, "instance_class", tuple)
            yield from _classes_in(each)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _deserialised(pickled: bytes) -> Any:
    # Loading needs numba's runtime, but not the half second of imports that compiling does.
    context = cpu_target.target_context
    rtsys.initialize(context)
    result = compiler.CompileResult._rebuild(context, *pickle.loads(pickled))
    context.insert_user_function(result.entry_point, result.fndesc, [result.library])
    return result
