"""The axes of `experiment.sweep` and of `--sweep`."""

import json
import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SWEEP_AXES, MAX_SWEEP_POINTS, MAX_YAML_DEPTH
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.nodes import COMMAND_LINE, Key, Node, split_key
from etvsched.inputs.settings.yaml_tree import parse_yaml

Label = str | int | float | bool | None
Axes = dict[Key, list[Node]]

_EXAMPLE = "such as {solver.limit: [20, 100]}"
_LISTS = ("tasks",), ("stock",), ("outages",)
_FIXED: dict[Key, str] = {
    ("solver", "algorithms"): "every point runs all the algorithms listed there",
    ("experiment", "runs"): "every point gets the same number of runs",
    ("experiment", "sweep"): "a sweep cannot hold another",
}


def parse_sweeps(flags: Sequence[str]) -> Node:
    """What `--sweep KEY=V1,V2` says, as `experiment.sweep` would say it."""
    mistakes, entries = Mistakes(), {}
    for flag in flags:
        dotted, equals, text = flag.partition("=")
        key = split_key(dotted)
        with mistakes.collect(f"--sweep {shown(flag)}"):
            if not (equals and all(key) and text.strip()):
                raise InputError("the form is section.key=V1,V2, such as fleet.size=1,2,3")
            if (name := ".".join(key)) in entries:
                raise InputError(f"{name} is swept twice; list all its values in one --sweep")
            values, found = parse_yaml(f"[{text}]", COMMAND_LINE)
            mistakes.add(*found)
            match values.value:
                case [Node(value=list()) as bracketed]:  # fleet.size=[1,2,3]
                    entries[name] = bracketed
                case _:
                    entries[name] = values
    mistakes.raise_any()
    return Node(entries, COMMAND_LINE)


def read_axes(sweep: Node | None, name: str, sections: Collection[str]) -> Axes:
    """`name` is the user's for the sweep. `sections` have an effect on what is being run."""
    if sweep is None or sweep.value is None:
        return {}
    if not isinstance(sweep.value, dict):
        raise InputError(
            f"{sweep.where}: {name} must be a mapping from settings to lists, "
            f"{_EXAMPLE}, not {shown(sweep.value)}"
        )
    mistakes = Mistakes()
    written: dict[Key, Node] = {}
    for key, node in _flatten(sweep, ""):
        # A key can be nested once and dotted once. Only the command line may do so, to override.
        if key in written and written[key].source == node.source:
            mistakes.add(f"{node.where}: {name}: {'.'.join(key)} is repeated; keep one")
        written[key] = node
    axes = {}
    for key, node in written.items():
        with mistakes.collect(f"{node.where}: {name}: {'.'.join(key)}"):
            if node.value is not None:  # null takes an inherited axis away
                axes[key] = _values(key, node, sections)
    with mistakes.collect(f"{sweep.where}: {name}"):
        _check_apart(axes)
    mistakes.raise_any()
    return axes


def label(key: Key, node: Node, settings: dict[str, Any]) -> Label:
    """A point's value as outputs show it: resolved and in SI units, where it is a setting."""
    value: Any = settings
    for name in key:
        if not isinstance(value, dict) or name not in value:
            value = node.plain()
            break
        value = value[name]
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def check_size(axes: Axes) -> None:
    if len(axes) > MAX_SWEEP_AXES:
        raise InputError(f"it has more than the limit of {MAX_SWEEP_AXES} settings")
    sizes = [len(values) for values in axes.values()]
    if math.prod(sizes) > MAX_SWEEP_POINTS:
        raise InputError(
            f"the grid of {' × '.join(map(str, sizes))} points "
            f"is larger than the limit of {MAX_SWEEP_POINTS:,}"
        )


def _check_apart(axes: Axes) -> None:
    for outer, inner in pairwise(sorted(axes)):
        if inner[: len(outer)] == outer:
            raise InputError(
                f"{'.'.join(inner)} is a part of {'.'.join(outer)}; sweep only one of them"
            )


def _flatten(node: Node, prefix: str) -> Iterator[tuple[Key, Node]]:
    for name, child in node.entries.items():
        if child.entries:
            yield from _flatten(child, f"{prefix}{name}.")
        else:
            yield split_key(prefix + name), child


def _values(key: Key, node: Node, sections: Collection[str]) -> list[Node]:
    if key[0] not in sections or len(key) > MAX_YAML_DEPTH:
        raise InputError(
            f"this cannot be swept here{did_you_mean(key[0], sections)}; "
            f"a swept key begins with one of {', '.join(sections)}, as solver.limit does"
        )
    if key[:2] in _FIXED:
        raise InputError(f"this cannot be swept: {_FIXED[key[:2]]}")
    if len(key) == 1 and key not in _LISTS:
        raise InputError("name one setting of this section, as solver.limit does")
    if not isinstance(node.value, list) or not node.value:
        given = "an empty list" if node.value == [] else shown(node.value)
        raise InputError(f"it needs a list of values such as [20, 100], not {given}")
    if key == ("tasks",) and not all(isinstance(item.value, str) for item in node.value):
        raise InputError("the values must be names of files")
    return node.value
