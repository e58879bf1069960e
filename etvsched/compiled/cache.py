"""Compiled kernels on disk.

numba's own cache misses edits in other files than a kernel's, forgets a kernel whose file has a
new path or date, and fails on a damaged entry. A CI cache meets all three. Here an entry is one
file that is named for all that its code depends on, and that carries its own checksum.
"""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from etvsched.source_digest import ROOT, source_digest

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if not self._is_ours(signature):
            return None
        try:
            content = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(pickled).digest() != checksum:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(pickled))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not self._is_ours(signature):
            return
        pickled = serialize.dumps(result._reduce())
        with suppress(OSError):  # the next command compiles again
            path = self._path(signature, result.codegen)
            path.parent.mkdir(exist_ok=True)
            unfinished = path.with_suffix(f".{os.getpid()}.tmp")
            unfinished.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            unfinished.replace(path)

    def _is_ours(self, signature: Any) -> bool:
        """Only this package's source is hashed, so an edit elsewhere would go unnoticed."""
        return all(name.startswith("etvsched.") for name in modules_of(self._function, signature))

    def _path(self, signature: Any, codegen: Any) -> Path:
        module, name = self._function.__module__, self._function.__name__
        types = [str(each) for each in signature]
        code = source_digest(
            *(each.removeprefix("etvsched.") for each in modules_of(self._function, signature))
        )
        machine = codegen.magic_tuple(), numba.__version__, sys.version_info[:2]
        key = hashlib.sha256(repr([types, code, machine]).encode()).hexdigest()[:16]
        return (
            _cache_root() / "etvsched-kernels" / f"{module.removeprefix('etvsched.')}.{name}-{key}"
        )


def modules_of(function: Callable[..., Any], signature: Any) -> list[str]:
    """A kernel can call what its module imports, and the methods of the tuples that it is given."""
    classes = [parent for given in _classes_in(signature) for parent in given.__mro__]
    modules = {each.__module__ for each in [function, *classes]}
    return sorted(modules - {"builtins"})


def _classes_in(types: Any) -> Iterator[type]:
    for each in types:
        if isinstance(each, numba.types.BaseTuple):
            yield getattr(each, "instance_class", tuple)
            yield from _classes_in(each)


@cache
def _cache_root() -> Path:
    """The first folder that can be written. Failing all, the first, which may be read."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    choices = (numba.config.CACHE_DIR, ROOT / "__pycache__", Path(user_cache, "etvsched"))
    folders = [Path(choice) for choice in choices if choice and not str(choice).startswith("~")]
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return folders[0]
