"""A scenario in manifest.json, stored under the field names of the model's classes.

Those names are thus the format: a field may be added with a default, and never renamed. A field at
its default is left out, unless `_ALWAYS_STORED` lists it. A position is [row, layer, column].
"""

from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from etvsched.model.scenario import Scenario

# By section, the fields that have a default, but without which a folder is damaged.
_ALWAYS_STORED = {
    "scenario": ("rules",),
    "tasks": ("gates", "after", "release", "due"),
    "rules": ("cycle", "gates", "slot_order", "lateness_weight", "start_time"),
    "fleet": ("overrun",),
    "stock": ("zones",),
}


def dump_scenario(value: Any, section: str = "scenario") -> Any:
    """A scenario, or the part of one under the key `section`, as plain data."""
    if section == "tasks" and isinstance(value, tuple):
        return [dump_scenario(task, section) for task in value]
    if not is_dataclass(value):
        return value
    return {
        field.name: dump_scenario(getattr(value, field.name), field.name)
        for field in fields(value)
        if field.name in _ALWAYS_STORED.get(section, ())
        or getattr(value, field.name) != _default(field)
    }


def _default(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


def load_scenario(stored: Any) -> Scenario:
    """The scenario of `dump_scenario`'s data. Raises ValidationError if that is damaged."""
    if isinstance(stored, Scenario):
        return stored
    scenario = _adapter().validate_python(stored)
    _require_keys(stored)
    for number, task in enumerate(stored["tasks"]):
        _require_keys(task, "tasks", number)
    for section in "rules", "fleet", "stock":
        if stored.get(section) is not None:
            _require_keys(stored[section], section)
    return scenario


def _require_keys(part: Any, *path: Any) -> None:
    """Check the scenario, or its part at `path`, for the keys of `_ALWAYS_STORED`."""
    for key in _ALWAYS_STORED[path[0] if path else "scenario"]:
        if key not in part:
            error: Any = {"type": "missing", "loc": (*path, key), "input": part}
            raise ValidationError.from_exception_data("Scenario", [error])


@cache  # building it is slow, and most commands read no folder
def _adapter() -> TypeAdapter[Scenario]:
    return TypeAdapter(Scenario)
