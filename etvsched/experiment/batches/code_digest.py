"""A hash of a user's function, so that no stored trial outlives an edit to what it depends on."""

import hashlib
import uuid
from collections.abc import Iterable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from etvsched.swarm.external.generators import is_generator
from etvsched.swarm.external.reachable import (
    MAX_OBJECTS,
    SCALARS,
    imported_by,
    is_users_module,
    reachable,
)
from etvsched.swarm.external.source_lines import is_library_file


def code_digest(function: Any, named: ModuleType | None = None) -> str:
    """Covers the code and data within the function's reach as they are now, and their files.

    `named` is the module that a flag took it from. The states of random number generators are
    left out, since each trial seeds them.
    """
    digest, objects = hashlib.sha256(), 0
    files, imports = {getattr(named, "__file__", None)}, set[str]()
    for thing in reachable(function, is_leaf=is_generator):
        digest.update(_content(thing))
        objects += type(thing) not in SCALARS
        if isinstance(thing, FunctionType) and not is_library_file(thing.__code__.co_filename):
            files.add(thing.__globals__.get("__file__"))
            imports.update(imported_by(thing.__code__))
        elif isinstance(thing, ModuleType) and is_users_module(thing):
            files.add(getattr(thing, "__file__", None))
    paths = {Path(file) for file in files if file} | _users_files(imports)
    for source in sorted(path.read_bytes() for path in paths if path.is_file()):
        digest.update(source)
    if objects >= MAX_OBJECTS:  # nothing shows that it is the same next time
        digest.update(uuid.uuid4().bytes)
    return digest.hexdigest()


def _content(thing: Any) -> bytes:
    """What the object holds itself. `reachable` lists its parts after it."""
    content = b""
    if type(thing) is bytes:
        content = thing
    elif type(thing) in SCALARS:
        content = (hex if type(thing) is int else ascii)(thing).encode()  # repr limits digits
    elif isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        content = f"{thing.dtype}{thing.shape}".encode() + np.ndarray.tobytes(thing)
    return f"{type(thing).__name__} {len(content)} ".encode() + content


def _users_files(modules: Iterable[str]) -> set[Path]:
    """The user's files that importing these would run. They are read, and not imported."""
    found, unread = set[Path](), list(modules)
    while unread:
        with suppress(ImportError, ValueError, OSError, SyntaxError):
            if not (spec := find_spec(unread.pop().partition(".")[0])):
                continue
            files = {Path(spec.origin)} if spec.origin and spec.has_location else set()
            for folder in spec.submodule_search_locations or ():
                files |= set() if is_library_file(folder) else set(Path(folder).rglob("*.py"))
            new = {file for file in files - found if not is_library_file(str(file))}
            found |= new
            for file in new:
                unread += imported_by(compile(file.read_bytes(), file, "exec"))
    return found
