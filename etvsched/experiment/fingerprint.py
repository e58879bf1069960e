"""Hashes that say whether two things would give the same results."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from etvsched.source_digest import source_digest

# With all that these import. The algorithms and the policies are loaded by name.
SOLVER_SOURCES = ("experiment.cases", "dispatch", "research", "swarm")


def fingerprint(*things: object) -> str:
    """A hash of plain values, dataclasses and arrays."""
    return hashlib.sha256(json.dumps(things, default=_plain).encode()).hexdigest()[:16]


@cache
def solver_code() -> str:
    """A hash of all code that a trial's result depends on."""
    return source_digest(*SOLVER_SOURCES)


def _plain(thing: Any) -> object:
    if is_dataclass(thing):
        return [getattr(thing, item.name) for item in fields(thing)]
    if isinstance(thing, np.ndarray):
        return hashlib.sha256(np.ascontiguousarray(thing).view(np.uint8).data).hexdigest()
    raise TypeError(f"cannot fingerprint a {type(thing).__name__}")
