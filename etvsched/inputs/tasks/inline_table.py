"""A table that is given as a list in the configuration."""

from collections.abc import Sequence

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.collector import Collector
from etvsched.inputs.tables.mapping import Header, TableMapping
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Table
from etvsched.inputs.values.numerals import POINT
from etvsched.inputs.values.text import trim

_JOINTS = {"gate": "|", "after": "|", "etv": "|", "slot": "-"}  # of the columns that take a list


def inline_table(items: Sequence[Node], where: str, schema: Schema, options: TableSection) -> Table:
    """Each item is a mapping with keys of its own, or a slot alone."""
    schema.check_count(len(items), where)
    rows = [{"slot": item} if isinstance(item.value, str) else item.entries for item in items]
    unmapped = [name for name in schema.mapped_only if not _holds_words(rows, name)]
    mapping = TableMapping(schema, options, unmapped)
    headings = list({key: None for row in rows for key in row})
    if items and (missing := mapping.missing(headings)):
        raise InputError(*(f"{where}: {message}" for message in missing))
    named = {*options.skip, *(h for source in mapping.sources.values() for h in source.headings)}
    collector = Collector(where, mapping)
    headers: dict[tuple[str, ...], Header] = {}
    for item, row in zip(items, rows, strict=True):
        if not row:
            collector.mistakes.add(
                f"{item.where}: a {schema.noun} is a mapping with the keys {schema.needs_in_words}"
            )
            continue
        keys = (*row, *(key for key in headings if key in named and key not in row))
        if keys not in headers:
            headers[keys] = mapping.bind(keys)
        collector.begin(header := headers[keys], item.where)
        read_as = {at: name for name, column in header.columns.items() for at in column.indices}
        with collector.mistakes.collect(item.where):
            cells = [_cell(read_as.get(at), node) for at, node in enumerate(row.values())]
            collector.add(header, item.where, cells)
    return collector.table(POINT, where, headings)


def _holds_words(rows: Sequence[dict[str, Node]], key: str) -> bool:
    """Whether the key is a remark, such as `priority: high`: none of its values has a digit."""
    values = (row[key].value for row in rows if key in row)
    return not any(isinstance(text, str) and any(map(str.isdigit, text)) for text in values)


def _cell(name: str | None, node: Node) -> str:
    """`name` is the column that it is read as, if any."""
    joint = _JOINTS.get(name or "", "")
    parts = node.value if joint and isinstance(node.value, list) else [node]
    if name and any(isinstance(part.value, dict | list) for part in parts):
        raise InputError(f"{name}: {shown(node.value)} does not belong here")
    return joint.join(trim(part.value) for part in parts if isinstance(part.value, str))
