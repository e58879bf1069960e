"""A configuration as a tree of text in which every value remembers where it was written."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

Key = tuple[str, ...]

# A layer replaces these mappings whole: a mix of two terminals' gates would describe neither.
_BY_GATE = (("terminal", "clearing_time"), ("terminal", "gate_places"))
_FLAT = (("terminal", "entrances"), ("terminal", "exits"), *_BY_GATE, ("experiment", "sweep"))
REPLACED_WHOLE = (*_FLAT, ("terminal", "zones"))
OTHER_GATES = "default"  # in a setting by gate, the key for those that are not named


class Source(NamedTuple):
    name: str
    folder: Path  # where relative paths begin
    has_lines: bool = True


COMMAND_LINE = Source("command line", Path(), has_lines=False)


@dataclass(frozen=True, slots=True)
class Node:
    """Scalars stay text, so 007, no and 1:5:34 mean what their key needs them to mean."""

    value: "str | list[Node] | dict[str, Node] | None"
    source: Source = field(compare=False)
    line: int = field(default=0, compare=False)  # in a mapping, of the key; 0 for a whole file

    @property
    def where(self) -> str:
        has_line = self.line and self.source.has_lines
        return f"{self.source.name}, line {self.line}" if has_line else self.source.name

    @property
    def entries(self) -> "dict[str, Node]":
        return self.value if isinstance(self.value, dict) else {}

    def plain(self) -> object:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def find(self, key: Sequence[str]) -> "Node | None":
        if not key:
            return self
        child = self.entries.get(key[0])
        return child.find(key[1:]) if child else None

    def nearest(self, key: Sequence[str]) -> "Node":
        """The value at `key`, or the closest mapping that should have held it."""
        child = self.entries.get(key[0]) if key else None
        return child.nearest(key[1:]) if child else self

    def as_path(self) -> Path:
        text = str(self.value)
        try:
            path = self.source.folder / Path(text).expanduser()
            as_on_windows = self.source.folder / text.replace("\\", "/")
            return as_on_windows if not path.exists() and as_on_windows.exists() else path
        except (OSError, RuntimeError, ValueError):  # reading it will say what is wrong
            return self.source.folder / text


@dataclass(frozen=True, slots=True)
class FrameNode(Node):
    """A data frame, given in place of a table's file."""

    rows: list[list[str]] = field(default_factory=list, repr=False)  # the headings first


def merge(base: Node | None, layer: Node, key: Key = ()) -> Node:
    """`layer` over `base`. A heading with nothing under it changes nothing."""
    if base is None or not isinstance(base.value, dict) or key in REPLACED_WHOLE:
        return layer
    if layer.value is None:
        return base
    if not isinstance(layer.value, dict) or (not layer.value and key[:-1] == ("table",)):
        return layer  # `table.columns: {}` takes an inherited mapping away
    merged = {
        name: merge(base.value.get(name), node, (*key, name)) for name, node in layer.value.items()
    }
    return replace(layer, value=_combined(base.value, merged, key))


def assign(root: Node, key: Key, value: Node, depth: int = 0) -> Node:
    """A tree with `value` merged in at `key`. It shares all that is unchanged with `root`."""
    name = key[depth]
    child = root.entries.get(name)
    if depth == len(key) - 1:
        child = merge(child, value, key)
    else:
        if key[: depth + 1] in _BY_GATE and child and isinstance(child.value, str):
            child = replace(child, value={OTHER_GATES: child})  # the others keep their value
        child = assign(child or replace(value, value={}), key, value, depth + 1)
    return replace(root, value=_combined(root.entries, {name: child}, key[:depth]))


def _combined(base: dict[str, Node], layer: dict[str, Node], key: Key) -> dict[str, Node]:
    if key[:-1] == ("table", "values"):  # the first match wins there, so a layer's come first
        return layer | base | layer
    return base | layer


def split_key(dotted: str) -> Key:
    """Gate names, swept settings, and an export's headings and values keep their dots."""
    parts = tuple(part.strip() for part in dotted.split("."))
    depth = 3 if parts[:2] == ("table", "values") else 2
    if parts[:2] in (*_FLAT, ("table", "skip"), ("table", "values")) and len(parts) > depth:
        return (*parts[:depth], ".".join(parts[depth:]))
    return parts
