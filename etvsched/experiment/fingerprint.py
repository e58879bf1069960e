"""Hashes that say whether two things would give the same results."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from etvsched.source_digest import all_modules, source_digest

# Every other part of the package counts as solver code, and so does a new one. What the readers
# make of the input has a fingerprint of its own. Of `experiment`, the cases count.
_AROUND_THE_TRIALS = {
    *("__init__", "__main__", "api", "cli", "reproduce", "workflow"),
    *("inputs", "experiment", "paper", "report"),
}


def fingerprint(*things: object) -> str:
    """A hash of plain values, dataclasses and arrays."""
    return hashlib.sha256(json.dumps(things, default=_plain).encode()).hexdigest()[:16]


@cache
def solver_code() -> str:
    """A hash of all code that a trial's result depends on."""
    return source_digest(*solver_parts())


def solver_parts() -> list[str]:
    parts = {module.partition(".")[0] for module in all_modules()}
    return ["experiment.cases", *sorted(parts - _AROUND_THE_TRIALS)]


def _plain(thing: Any) -> object:
    if is_dataclass(thing):
        return [getattr(thing, item.name) for item in fields(thing)]
    if isinstance(thing, np.ndarray):
        return hashlib.sha256(np.ascontiguousarray(thing).view(np.uint8).data).hexdigest()
    raise TypeError(f"cannot fingerprint a {type(thing).__name__}")
