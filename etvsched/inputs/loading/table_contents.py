"""Reading the `tasks` and the `stock` of a configuration, from files or from lists."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import COMMAND_LINE, Node
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.settings.validation import check_section
from etvsched.inputs.stock.capacity import check_rack_size
from etvsched.inputs.stock.loads import follow_loads
from etvsched.inputs.stock.opening import read_opening
from etvsched.inputs.tables.headings import standard_name
from etvsched.inputs.tables.reader import read_table
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import STOCK, task_schema
from etvsched.inputs.tasks.inline_table import inline_table
from etvsched.inputs.tasks.known_terminal import KnownTerminal
from etvsched.inputs.tasks.task_rows import TaskList, read_tasks
from etvsched.model.scenario import Rules
from etvsched.model.stock import Stock

_LEAVE_SLOTS_OPEN = (
    "to have the slots chosen, set stock to a table of what the rack holds, or to [] if it is empty"
)


class TableContents(NamedTuple):
    """The checked tasks and the opening stock of a configuration."""

    task_list: TaskList = TaskList((), (), ())
    stock: Stock | None = None


class TableContentsReader:
    """Reads tasks and stock. It caches them, since the points of a sweep mostly share both."""

    def __init__(self) -> None:
        self._tables: dict[object, Table] = {}
        self._lists: list[Node] = []  # kept alive, since their ids are keys
        self._contents: dict[object, TableContents] = {}

    def read(self, root: Node, known: KnownTerminal, rules: Rules) -> TableContents:
        options, mistakes = check_section(TableSection, "table", root), Mistakes()
        table = in_stock = None
        with mistakes.collect():
            in_stock = self._stock_table(root, known, options)
        with mistakes.collect():
            table = self._task_table(root, known, options)
        key = id(table), id(in_stock), repr(known), rules.slot_order, rules.start_time
        if key in self._contents:
            return self._contents[key]

        with mistakes.collect():
            opening = read_opening(in_stock, known, options) if in_stock else None
        with mistakes.collect():
            task_list = read_tasks(table, known, rules, options) if table else None
        mistakes.raise_any()
        assert task_list
        contents = TableContents(task_list)
        if opening and known.zones is not None:
            stock = Stock(opening.loads, dict(known.zones))
            contents = TableContents(follow_loads(task_list, opening, known), stock)
        return self._contents.setdefault(key, contents)

    def read_stock(self, root: Node, known: KnownTerminal) -> TableContents:
        """The stock without the tasks. Zones alone count as an empty rack."""
        options = check_section(TableSection, "table", root)
        table = self._stock_table(root, known, options)
        loads = read_opening(table, known, options).loads if table else {}
        return TableContents(
            stock=Stock(loads, dict(known.zones or {})) if table or known.zones else None
        )

    def _stock_table(self, root: Node, known: KnownTerminal, options: TableSection) -> Table | None:
        if not known.has_stock:
            return None
        check_rack_size(known, root.entries["stock"].where)
        # Whoever ignores the tasks' slots, to have them chosen anew, still means the stock's.
        ignored = (n for n in options.ignore_columns if standard_name(n) not in STOCK.columns)
        own = {"sheet": options.stock_sheet, "ignore_columns": tuple(ignored)}
        return self._table(root, "stock", STOCK, options.model_copy(update=own))

    def _task_table(self, root: Node, known: KnownTerminal, options: TableSection) -> Table:
        def read(with_stock: bool) -> Table:
            schema = task_schema(known.etvs > 1, with_stock)
            return self._table(root, "tasks", schema, options)

        try:
            return read(known.has_stock)
        except InputError as error:
            if not known.has_stock and "the header lacks" in error.args[0]:
                with suppress(InputError):
                    read(with_stock=True)
                    error.args = (f"{error.args[0]}; {_LEAVE_SLOTS_OPEN}", *error.args[1:])
            raise

    def _table(self, root: Node, name: str, schema: Schema, options: TableSection) -> Table:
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
