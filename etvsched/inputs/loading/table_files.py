"""The tables that a configuration names or lists."""

from contextlib import suppress
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.nodes import COMMAND_LINE, Node
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.reader import read_table
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.inline_table import inline_table


class TableFiles:
    """Reads each table once, however many points of a sweep use it."""

    def __init__(self) -> None:
        self._tables: dict[object, Table] = {}
        self._lists: list[Node] = []  # kept alive, since their ids are keys

    def read(self, root: Node, name: str, schema: Schema, options: TableSection) -> Table:
        node = root.entries.get(name)
        wanted = f"the name of a CSV, TSV or .xlsx file, or a list of {schema.noun}s"
        if node is None:
            raise InputError(f"{root.where}: {name} is missing; it is {wanted}")
        if not isinstance(node.value, list | str) or node.value == "":
            raise InputError(f"{node.where}: {name} must be {wanted}, not {shown(node.value)}")
        key = id(node) if isinstance(node.value, list) else node.as_path(), schema, options
        if key in self._tables:
            return self._tables[key]
        if isinstance(node.value, list):
            self._lists.append(node)
            table = inline_table(node.value, f"{node.where}: {name}", schema, options)
        else:
            table = read_table(_existing_path(node, name), schema, options)
        return self._tables.setdefault(key, table)


def _existing_path(node: Node, name: str) -> Path:
    path = node.as_path()
    with suppress(OSError):  # reading it will say what is wrong
        if node.source is not COMMAND_LINE and not path.exists():
            raise InputError(
                f"{node.where}: {name}: there is no file {path}; "
                "a relative path begins at the folder of the configuration"
            )
    return path
