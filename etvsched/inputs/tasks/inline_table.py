"""A table that is given as a list in the configuration."""

from collections.abc import Sequence

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.headings import ignored_warning, match_columns
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.values.numerals import POINT
from etvsched.inputs.values.text import trim


def inline_table(items: Sequence[Node], where: str, schema: Schema, options: TableSection) -> Table:
    schema.check_count(len(items), where)
    mistakes, records = Mistakes(), []
    ignored: dict[str, None] = {}
    for item in items:
        if isinstance(item.value, str):
            records.append(Record(item.where, {"slot": item.value}))
        elif not item.entries:
            mistakes.add(
                f"{item.where}: a {schema.noun} is a mapping with the keys {schema.needs_in_words}"
            )
        else:
            columns = match_columns(list(item.entries), schema, options.ignore_columns)
            mistakes.add(*(f"{item.where}: {mistake}" for mistake in columns.mistakes))
            ignored |= dict.fromkeys(columns.ignored)
            values = list(item.entries.values())
            with mistakes.collect(item.where):
                cells = {name: _cell(name, values[at]) for name, at in columns.places.items()}
                records.append(Record(item.where, {k: text for k, text in cells.items() if text}))
    warnings = (f"{where}: {ignored_warning(list(ignored), schema)}",) if ignored else ()
    return Table(where, tuple(records), POINT, mistakes.messages, warnings)


def _cell(name: str, node: Node) -> str:
    joint = {"gate": "|", "after": "|", "etv": "|", "slot": "-"}.get(name, "")
    parts = node.value if joint and isinstance(node.value, list) else [node]
    if any(isinstance(part.value, dict | list) for part in parts):
        raise InputError(f"{name}: {shown(node.value)} does not belong here")
    return joint.join(trim(str(part.value or "")) for part in parts)
