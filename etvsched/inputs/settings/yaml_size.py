"""Refusing a YAML text that is too large, in a quarter of the time that its tree would take."""

from contextlib import suppress
from typing import Any

import yaml

from etvsched.inputs.limits import MAX_TASKS, MAX_YAML_DEPTH, MAX_YAML_NODES

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
TOO_MANY_NODES = f"it expands to more than the limit of {MAX_YAML_NODES:,} nodes"

_TOO_MANY_TASKS = f"tasks: there are more tasks than the limit of {MAX_TASKS:,}"
_QUICKLY_BUILT = 200_000  # characters
_DEEPER: dict[type, int] = {
    **dict.fromkeys((yaml.SequenceStartEvent, yaml.MappingStartEvent), 1),
    **dict.fromkeys((yaml.ScalarEvent, yaml.AliasEvent), 0),
    **dict.fromkeys((yaml.SequenceEndEvent, yaml.MappingEndEvent), -1),
}


def find_excess(text: str) -> tuple[int, str] | None:
    """A line and what is wrong. All that this misses is found when the tree is built."""
    if len(text) <= _QUICKLY_BUILT:
        return None
    nodes = depth = tasks = 0
    key = tasks_line = None
    event: Any
    with suppress(yaml.YAMLError, UnicodeError):
        for event in yaml.parse(text, LOADER):
            if (deeper := _DEEPER.get(type(event))) is None:
                continue
            if deeper >= 0:
                if (nodes := nodes + 1) > MAX_YAML_NODES:
                    return event.start_mark.line + 1, TOO_MANY_NODES
                if depth == 1:
                    lists_tasks = getattr(key, "value", None) == "tasks"
                    lists_tasks &= isinstance(event, yaml.SequenceStartEvent)
                    tasks_line = key.start_mark.line + 1 if key and lists_tasks else None
                    key, tasks = event, 0
                elif depth == 2 and tasks_line and (tasks := tasks + 1) > MAX_TASKS:
                    return tasks_line, _TOO_MANY_TASKS
            if (depth := depth + deeper) > MAX_YAML_DEPTH:
                break
    return None
