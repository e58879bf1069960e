"""The headings of a configuration's tables, and a `table:` block to paste and finish."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.drafting.draft import Draft, Drafter
from etvsched.inputs.drafting.flow import to_flow
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.tables.mapping import find_heading
from etvsched.inputs.tables.reader import sample_file
from etvsched.inputs.tables.sample import Sample
from etvsched.inputs.tasks.columns import TASK_COLUMNS
from etvsched.inputs.tasks.known_terminal import KnownTerminal
from etvsched.inputs.values.fields import parse_encoding

_ORDER = ("columns", "stock_columns", "values", "skip", "empty")  # and then the single values


class Advice(NamedTuple):
    samples: list[Sample]
    read_as: dict[tuple[str, str], list[str]]  # by (`Sample.where`, heading): our columns
    block: str  # YAML


def advise(root: Node, known: KnownTerminal, complaints: Sequence[str]) -> Advice | None:
    """None unless one of the `complaints` is about a table file that shows a header."""
    given = root.entries["table"].plain() if "table" in root.entries else None
    draft = Draft(given if isinstance(given, dict) else {})
    samples, is_wanted = [], False
    for name, sheet in ("tasks", "sheet"), ("stock", "stock_sheet"):
        node = root.entries.get(name)
        if not node or not isinstance(node.value, str):
            continue
        with suppress(InputError):
            encoding, wanted = (draft.settings.get(key) for key in ("encoding", sheet))
            encoding = encoding and parse_encoding(str(encoding))
            if sample := sample_file(node.as_path(), encoding, wanted and str(wanted)):
                Drafter(draft, sample, known, is_stock=name == "stock").add()
                samples.append(sample)
                is_wanted |= any(text.startswith(str(node.as_path())) for text in complaints)
    if not is_wanted:
        return None
    headings = [heading for sample in samples for heading in sample.values]
    skip = draft.entries("skip")
    draft.settings["skip"] = {h: values for h, values in skip.items() if find_heading(h, headings)}
    columns = draft.entries("columns")
    draft.settings["columns"] = {n: columns[n] for n in TASK_COLUMNS if n in columns} | columns
    if not any(draft.settings.values()) and not any(draft.to_do.values()):
        if set(headings) <= set(TASK_COLUMNS):  # the mistake lies in the rows
            return None
        draft.to_do["columns"] = ["OURS: THEIRS   # the headings and values suggest no setting"]
    return Advice(samples, draft.read_as, "\n".join(_lines(draft)))


def _lines(draft: Draft) -> Iterator[str]:
    def line(key: tuple[str, ...], value: Any) -> str:
        comment = f"   # {draft.comments[key]}" if key in draft.comments else ""
        return f"{'  ' * len(key)}{to_flow(key[-1])}: {to_flow(value)}{_one_line(comment)}"

    yield "table:"
    for setting in dict.fromkeys([*_ORDER, *draft.settings]):
        value, to_do = draft.settings.get(setting), draft.to_do.get(setting, [])
        if value and not isinstance(value, dict):
            yield line((setting,), value)
        elif value or to_do:
            yield f"  {setting}:"
            yield from (line((setting, key), item) for key, item in (value or {}).items())
            yield from (f"    # {_one_line(text)}" for text in to_do)


def _one_line(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)
