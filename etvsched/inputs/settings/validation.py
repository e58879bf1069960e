"""Checking a section, and saying what is wrong in the user's terms."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from etvsched.errors import InputError
from etvsched.inputs.mistakes import MOST_MISTAKES, did_you_mean, shown
from etvsched.inputs.settings.base import Section
from etvsched.inputs.settings.nodes import Key, Node
from etvsched.inputs.settings.sections import SECTIONS, SolverSection
from etvsched.model.layout import Position
from etvsched.swarm_settings import SwarmSettings

S = TypeVar("S", bound=Section)

TOP_KEYS = ("extends", "tasks", "stock", "outages", *SECTIONS)
ITERATIONS_AND_SECONDS = "solver: seconds and iterations are two budgets; leave one out"


def check_solver(values: Mapping[str, object]) -> SwarmSettings:
    """The `solver` section, given as a dictionary."""
    if values.get("seconds") is not None and "iterations" in values:
        raise InputError(ITERATIONS_AND_SECONDS)
    return _validate(SolverSection, "solver", dict(values), None, None).build()


def check_section(kind: type[S], name: str, root: Node, rack: Position | None = None) -> S:
    node = root.entries.get(name)
    if node is None and any(field.is_required() for field in kind.model_fields.values()):
        raise InputError(f"{root.where}: {_missing((name,))}")
    return _validate(kind, name, node.plain() if node else None, root, rack)


def unknown_key(key: Key) -> str:
    *parent, name = key
    choices = _keys_under(tuple(parent))
    homes = [
        ".".join(other) for other in _all_keys() if other[-1] == name or ".".join(other) == name
    ]
    if name == "handling" and parent:  # there it is short for a handling_time
        homes = []
    if "." in name and homes:
        nested = name.replace(".", ": {") + ": ..." + "}" * name.count(".")
        hint = f" (in a file, nest it: {nested})"
    elif homes:
        hint = f" (did you mean {' or '.join(homes)}?)"
    elif name.isdigit():
        hint = " (inside braces a decimal comma begins a new key)"
    else:
        hint = did_you_mean(name, choices)
    place = f"in {'.'.join(parent)}" if parent else "at the top"
    return f"unknown key {shown(name)} {place}{hint}; the keys are {', '.join(choices)}"


def _validate(
    kind: type[S], name: str, values: object, root: Node | None, rack: Position | None
) -> S:
    try:
        return kind.model_validate(values, context=rack)
    except ValidationError as error:
        mistakes = []
        for detail in error.errors(include_url=False)[: MOST_MISTAKES + 1]:
            key = (name, *(str(part) for part in detail["loc"] if part != "[key]"))
            where = f"{root.nearest(key).where}: " if root else ""
            mistakes += [where + message for message in _describe(key, detail)]
        raise InputError(*mistakes) from None


def _describe(key: Key, detail: Any) -> list[str]:
    dotted = ".".join(key)
    if detail["type"] == "missing":
        return [_missing(key)]
    if detail["type"] in ("extra_forbidden", "invalid_key"):
        return [unknown_key(key)]
    if detail["type"] == "value_error":
        return [f"{dotted}: {message}" for message in detail["ctx"]["error"].args]
    keys = ", ".join(_keys_under(key))
    wanted = f"with the keys {keys}" if keys else "from names to positions, such as {R1: 1-1-5}"
    return [f"{dotted} must be a mapping {wanted}, not {shown(detail['input'])}"]


def _missing(key: Key) -> str:
    keys = ", ".join(_keys_under(key))
    return f"{'.'.join(key)} is missing" + (f"; its keys are {keys}" if keys else "")


def _all_keys(sections: Mapping[str, Any] = SECTIONS, parent: Key = ()) -> Iterator[Key]:
    for name, kind in sections.items():
        yield (*parent, name)
        inner = getattr(kind, "model_fields", {})
        yield from _all_keys({k: field.annotation for k, field in inner.items()}, (*parent, name))


def _keys_under(parent: Key) -> list[str]:
    return [key[-1] for key in _all_keys() if key[:-1] == parent] if parent else list(TOP_KEYS)
