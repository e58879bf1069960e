"""One tree from a file, the files that it extends, and the command line."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.decoding import parse_text
from etvsched.inputs.files import read_bytes
from etvsched.inputs.limits import MAX_YAML_DEPTH
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import COMMAND_LINE, Key, Node, Source, merge, split_key
from etvsched.inputs.settings.python_tree import python_node
from etvsched.inputs.settings.yaml_tree import parse_yaml

Override = str | tuple[str, object]  # section.key=YAML, or a dotted key and its Python value

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")


def read_layers(path: Path, mistakes: Mistakes, extended_by: tuple[Path, ...] = ()) -> Node:
    """The tree of a file, laid over those of the files that it extends."""
    return with_extended(_read_file(path, mistakes), mistakes, (*extended_by, path))


def with_extended(root: Node, mistakes: Mistakes, chain: tuple[Path, ...] = ()) -> Node:
    """`root` over the file that its `extends` names. `chain` has the files read so far."""
    entries = dict(root.entries)
    extends = entries.pop("extends", None)
    root = replace(root, value=entries)
    if extends is None or extends.value is None:
        return root

    where = f"{extends.where}: extends"
    if not isinstance(extends.value, str) or not extends.value or "\0" in extends.value:
        raise InputError(f"{where}: {shown(extends.value)} is not the name of one file")
    base = extends.as_path()
    if os.path.realpath(base) in map(os.path.realpath, chain):
        loop = " extends ".join(map(str, (*chain, base)))
        raise InputError(f"{where}: the files form a loop: {loop}")
    if len(chain) > MAX_YAML_DEPTH:
        raise InputError(f"{where}: more than {MAX_YAML_DEPTH} files extend one another")
    if not os.path.exists(base):  # noqa: PTH110 - Path.exists raises for some impossible names
        raise InputError(f"{where}: there is no file {base}")
    return merge(read_layers(base, mistakes, chain), root)


def parse_overrides(overrides: Sequence[Override], mistakes: Mistakes) -> list[tuple[Key, Node]]:
    parsed = []
    for override in overrides:
        given = None
        if not isinstance(override, str):
            override, given = f"{override[0]}=", [override[1]]
        dotted, equals, text = override.partition("=")
        key = split_key(dotted)
        if not equals or not all(key) or len(key) > MAX_YAML_DEPTH:
            mistakes.add(f"--set {shown(override)}: the form is section.key=value")
        elif key[0] == "extends":
            mistakes.add(f"--set {shown(override)}: extends can be set only in a file")
        elif given:
            with mistakes.collect():
                parsed.append((key, python_node(given[0], COMMAND_LINE, key)))
        elif key == ("table", "slot_format") and text.startswith("{"):  # not YAML's braces
            parsed.append((key, Node(text, COMMAND_LINE)))
        else:
            with mistakes.collect():
                value, found = parse_yaml(text, COMMAND_LINE)
                mistakes.add(*found)
                parsed.append((key, value))
    return parsed


def _read_file(path: Path, mistakes: Mistakes) -> Node:
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(
            f"{path}: this is a table, not a configuration; "
            "give a YAML file such as `etvsched init` writes, and the table with --tasks"
        )
    parse = partial(parse_yaml, source=Source(str(path), path.parent))
    root, found = parse_text(read_bytes(path), path, parse)
    if root.value is not None and not isinstance(root.value, dict):
        raise InputError(
            f"{path}: a configuration is a mapping with sections such as 'terminal:', "
            f"not {shown(root.value)}"
        )
    mistakes.add(*found)
    return root
