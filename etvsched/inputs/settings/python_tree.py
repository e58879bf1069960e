"""Python values into `Node`s: a configuration as a dictionary, settings, and data frames."""

from collections.abc import Mapping, Set
from typing import Any

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_STOCK, MAX_YAML_DEPTH, MAX_YAML_NODES
from etvsched.inputs.settings.nodes import FrameNode, Key, Node, Source
from etvsched.inputs.settings.yaml_size import TOO_MANY_NODES
from etvsched.inputs.values.python_values import frame_rows, is_frame, is_list, is_missing, text_of

_TABLES = ("tasks",), ("stock",)


def python_node(value: object, source: Source, key: Key = ()) -> Node:
    """The tree of `value`, which stands at `key`. It has the limits of a YAML file."""
    size = 0

    def node(value: Any, source: Source, key: Key) -> Node:
        nonlocal size
        if (size := size + 1) > MAX_YAML_NODES:
            raise InputError(f"{source.name}: {TOO_MANY_NODES}")
        if len(key) > MAX_YAML_DEPTH:
            raise InputError(
                f"{source.name}: the nesting is deeper than the limit of {MAX_YAML_DEPTH}"
            )
        if is_frame(value):
            return _frame_node(value, source, key)
        if isinstance(value, Mapping):
            pairs = ((text_of(name), item) for name, item in value.items())
            return Node({name: node(item, source, (*key, name)) for name, item in pairs}, source)
        if is_list(value):
            items = []
            for number, item in enumerate(
                sorted(value, key=str) if isinstance(value, Set) else value, 1
            ):
                own = source._replace(name=f"{key[0]}, item {number}") if key in _TABLES else source
                items.append(node(item, own, (*key, "")))
            return Node(items, source)
        # Only in a table is NaN an empty cell. As a setting, it is a mistake.
        is_empty = value is None or (key[:1] in _TABLES and is_missing(value))
        return Node(None if is_empty else text_of(value), source)

    return node(value, source, key)


def _frame_node(frame: Any, source: Source, key: Key) -> FrameNode:
    if key not in _TABLES:
        raise InputError(f"{source.name}: {'.'.join(key)}: only tasks or stock can be a data frame")
    if len(frame) > 10 * MAX_STOCK:
        raise InputError(f"{key[0]}: the data frame has more than {10 * MAX_STOCK:,} rows")
    return FrameNode(f"the {key[0]} data frame", source, rows=frame_rows(frame))
