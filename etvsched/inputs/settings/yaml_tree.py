"""YAML text into `Node`s, from the parser's events so that limits hold before memory is spent."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import yaml

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_FILE_BYTES, MAX_YAML_DEPTH, MAX_YAML_NODES
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import Node, Source
from etvsched.inputs.settings.yaml_size import LOADER, TOO_MANY_NODES, find_excess
from etvsched.inputs.values.text import line_at

_NULLS = ("", "~", "null", "Null", "NULL")
_STANDARD_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|timestamp|seq|map)")
_TAB_INDENT = re.compile(r"^ *+\t[ \t]*+", re.M)
_TAB_WIDTHS = (2, 4, 8)
# A long text counts as several nodes, or aliases to it could expand far past the largest file.
_NODE_LENGTH = MAX_FILE_BYTES // MAX_YAML_NODES
_TOO_DEEP = f"the nesting is deeper than the limit of {MAX_YAML_DEPTH}"
_WIDE_SPACES = re.compile("(?:^|(?<=[:,-]))[ \t]*+[\xa0\u3000][ \t\xa0\u3000]*+", re.M)


class Parsed(NamedTuple):
    root: Node
    mistakes: tuple[str, ...]  # those that leave the rest readable


class _SyntaxError(InputError):
    """The only kind of mistake that a tab may have caused."""


def parse_yaml(text: str, source: Source) -> Parsed:
    if not text.isascii():  # text pasted from a web page or typed with a Chinese keyboard
        text = _WIDE_SPACES.sub(lambda run: re.sub("[^\t]", " ", run[0]), text)
    tab = _TAB_INDENT.search(text)
    if not tab:
        return _Builder(text, source).document()
    # YAML forbids tabs in an indent, but they are harmless if their width cannot matter.
    readings, errors = [], []
    for width in _TAB_WIDTHS:
        try:
            readings.append(_Builder(_expand_indents(text, width), source).document())
        except _SyntaxError as error:
            errors.append(error)
    if readings and all(reading == readings[0] for reading in readings[1:]):
        return readings[0]
    where = Node(None, source, line_at(text, tab.start())).where
    raise InputError(
        *(() if readings else errors[0].args),
        f"{where}: a tab makes the nesting unclear; indent with spaces only",
    )


def _expand_indents(text: str, width: int) -> str:
    return _TAB_INDENT.sub(lambda indent: indent[0].expandtabs(width), text)


class _Builder:
    def __init__(self, text: str, source: Source) -> None:
        self._text, self._source = text, source
        self._events = yaml.parse(text, LOADER)
        self._anchors: dict[str, tuple[Node, int, int]] = {}  # with its size and its height
        self._size = self._deepest = 0
        self._mistakes = Mistakes()

    def document(self) -> Parsed:
        if excess := find_excess(self._text):
            raise self._error(*excess)
        root = Node(None, self._source)
        try:
            for event in self._events:
                if not isinstance(event, yaml.NodeEvent):
                    continue
                node = self._node(event, 0)
                if root.value is None:
                    root = replace(node, line=0)
                elif node.value is not None:
                    raise InputError(f"{node.where}: a second document begins; remove the '---'")
        except (yaml.YAMLError, UnicodeError) as error:
            raise _SyntaxError(self._describe(error)) from None
        return Parsed(root, self._mistakes.messages)

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(
                    line, f"the alias {shown(f'*{event.anchor}')} has no finished anchor above"
                )
            node, size, height = self._anchors[str(event.anchor)]
            self._grow(size, depth + height, line)
            return node
        if event.tag and not _STANDARD_TAG.fullmatch(event.tag):
            raise self._error(line, f"the tag {shown(event.tag)} is not allowed; remove it")

        size_before, deepest_before, self._deepest = self._size, self._deepest, depth
        if isinstance(event, yaml.ScalarEvent):
            self._grow(1 + len(event.value) // _NODE_LENGTH, depth, line)
            is_null = event.implicit[0] and event.value in _NULLS
            node = Node(None if is_null else event.value.strip(), self._source, line)
        else:
            self._grow(1, depth + 1, line)
            read = self._items if isinstance(event, yaml.SequenceStartEvent) else self._entries
            node = Node(read(depth + 1), self._source, line)
        if event.anchor:
            self._anchors[str(event.anchor)] = node, self._size - size_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return node

    def _items(self, depth: int) -> list[Node]:
        items = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._node(event, depth))
        return items

    def _entries(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        inherited: dict[str, Node] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._node(event, depth)
            value = self._node(next(self._events), depth)
            name = event.value if key.value is None and hasattr(event, "value") else key.value
            if not isinstance(name, str):
                self._mistakes.add(f"{key.where}: a key must be a name, not {shown(name)}")
            elif name == "<<":
                for base in value.value if isinstance(value.value, list) else [value]:
                    if not isinstance(base.value, dict):
                        self._mistakes.add(f"{key.where}: '<<' takes only mappings")
                    inherited |= {k: v for k, v in base.entries.items() if k not in inherited}
            elif name in entries:
                self._mistakes.add(
                    f"{key.where}: the key {shown(name)} is repeated "
                    f"(first on line {entries[name].line}); keep one"
                )
            else:
                entries[name] = Node(value.value, self._source, key.line)
        return inherited | entries

    def _grow(self, size: int, depth: int, line: int) -> None:
        self._size += size
        self._deepest = max(self._deepest, depth)
        if depth > MAX_YAML_DEPTH:
            raise self._error(line, _TOO_DEEP)
        if self._size > MAX_YAML_NODES:
            raise self._error(line, TOO_MANY_NODES)

    def _error(self, line: int, message: str) -> InputError:
        return InputError(f"{Node(None, self._source, line).where}: {message}")

    def _describe(self, error: Exception) -> str:
        if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
            line, problem = error.problem_mark.line + 1, str(error.problem)
            if "nesting depth" in problem:  # libyaml reads ahead, and may meet its own limit first
                return str(self._error(line, _TOO_DEEP))
            if error.context and error.context_mark and self._source.has_lines:
                problem += f" ({error.context} that begins on line {error.context_mark.line + 1})"
            written = "".join(self._text.split("\n")[line - 1 : line])
            if re.search(r"slot_format: *\{|[{\[,:] *\* *[]:,}]", written):
                problem += '; put quotes around a template or a wildcard, as in "*"'
        else:
            control = yaml.reader.Reader.NON_PRINTABLE.search(self._text)
            line = line_at(self._text, control.start()) if control else 0
            problem = f"the character {control[0]!r} is not allowed" if control else "bad text"
        return f"{Node(None, self._source, line).where}: this is not valid YAML: {problem}"
