"""Reading the `tasks` and the `stock` of a configuration, from files or from lists."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.loading.table_settings import (
    check_skipped_headings,
    is_by_container,
    read_table_settings,
)
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import COMMAND_LINE, FrameNode, Node
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.stock.capacity import check_rack_size
from etvsched.inputs.stock.loads import follow_loads
from etvsched.inputs.stock.opening import read_opening
from etvsched.inputs.tables.reader import read_frame, read_table
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import STOCK, task_schema
from etvsched.inputs.tasks.container_rows import split_rows
from etvsched.inputs.tasks.inline_table import inline_table
from etvsched.inputs.tasks.known_terminal import KnownTerminal, line_of
from etvsched.inputs.tasks.skipped_rows import with_skipped_tasks
from etvsched.inputs.tasks.task_order import about_order
from etvsched.inputs.tasks.task_rows import TaskList, read_tasks
from etvsched.model.scenario import Rules
from etvsched.model.stock import Stock
from etvsched.model.task import Task
from etvsched.wording import count, some

_LEAVE_SLOTS_OPEN = (
    "to have the slots chosen, set stock to a table of what the rack holds, or to [] if it is empty"
)


class TableContents(NamedTuple):
    """The checked tasks and the opening stock of a configuration, and the tables behind them."""

    task_list: TaskList = TaskList((), (), ())
    stock: Stock | None = None
    as_given: tuple[Task, ...] = ()  # the tasks, before loads and slots are worked out for them
    task_table: Table | None = None
    stock_table: Table | None = None
    slot_format: str | None = None

    @property
    def tables(self) -> list[Table]:
        return [table for table in (self.task_table, self.stock_table) if table]

    @property
    def unread_that_matter(self) -> list[str]:
        return [text for table in self.tables for text in table.unread_that_matter]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out on purpose."""
        return tuple(
            f"{table.source}: table.skip leaves out {count(len(table.left_out), 'row')} "
            f"({some(list(map(line_of, table.left_out)), 5)})"
            for table in self.tables
            if table.left_out
        )


class TableContentsReader:
    """Reads tasks and stock. It caches them, since the points of a sweep mostly share both."""

    def __init__(self) -> None:
        self._tables: dict[object, Table] = {}
        self._nodes: list[Node] = []  # kept alive, since their ids are keys
        self._contents: dict[object, TableContents] = {}

    def read(
        self, root: Node, known: KnownTerminal, rules: Rules, begun: frozenset[str] = frozenset()
    ) -> TableContents:
        """The tasks whose ids are in `begun` are read even from rows that `table.skip` drops."""
        options, mistakes = read_table_settings(root, known.size), Mistakes()
        known = replace(known, slot_format=options.slot_format)
        table = in_stock = None
        with mistakes.collect():
            in_stock = self._stock_table(root, known, options)
        with mistakes.collect():
            table = self._task_table(root, known, options)
        clock = rules.start_time, rules.time_zone
        key = id(table), id(in_stock), repr(known), rules.slot_order, clock, begun
        if key in self._contents and not mistakes.messages:
            return self._contents[key]

        tables = [each for each in (table, in_stock) if each]
        if not mistakes.messages:
            check_skipped_headings(options, tables)
        with _with_likely_causes(causes := [c for each in tables for c in each.likely_causes]):
            with mistakes.collect():
                opening = read_opening(in_stock, known, options) if in_stock else None
            with mistakes.collect():
                if table and begun:
                    table = with_skipped_tasks(table, begun, is_by_container(options))
                if table and is_by_container(options):
                    table = split_rows(table, known.has_stock)
                task_list = read_tasks(table, known, rules, options) if table else None
            mistakes.raise_any()
            assert task_list
            causes += about_order(task_list.warnings)
            stock, as_given = None, task_list.tasks
            if opening and known.zones is not None:
                stock = Stock(opening.loads, dict(known.zones))
                task_list = follow_loads(task_list, opening, known)
        contents = TableContents(task_list, stock, as_given, table, in_stock, options.slot_format)
        return self._contents.setdefault(key, contents)

    def read_stock(self, root: Node, known: KnownTerminal) -> TableContents:
        """The stock without the tasks. Zones alone count as an empty rack."""
        options = read_table_settings(root, known.size)
        known = replace(known, slot_format=options.slot_format)
        table = self._stock_table(root, known, options)
        loads = read_opening(table, known, options).loads if table else {}
        stock = Stock(loads, dict(known.zones or {})) if table or known.zones else None
        return TableContents(stock=stock)

    def _stock_table(self, root: Node, known: KnownTerminal, options: TableSection) -> Table | None:
        if not known.has_stock:
            return None
        check_rack_size(known, root.entries["stock"].where)
        return self._table(root, "stock", STOCK, options)

    def _task_table(self, root: Node, known: KnownTerminal, options: TableSection) -> Table:
        def read(with_stock: bool) -> Table:
            schema = task_schema(known.etvs > 1, with_stock, is_by_container(options))
            return self._table(root, "tasks", schema, options)

        try:
            return read(known.has_stock)
        except InputError as error:
            if not known.has_stock and "the header lacks" in error.args[0]:
                with suppress(InputError):
                    read(with_stock=True)
                    # The headings are fine, so advice on mapping them would mislead.
                    lack = error.args[0].partition("; table.columns maps")[0]
                    error.args = (f"{lack}; {_LEAVE_SLOTS_OPEN}", *error.args[1:])
            raise

    def _table(self, root: Node, name: str, schema: Schema, options: TableSection) -> Table:
        node = root.entries.get(name)
        wanted = f"the name of a CSV, TSV or .xlsx file, or a list of {schema.noun}s"
        if node is None:
            raise InputError(f"{root.where}: {name} is missing; it is {wanted}")
        if not isinstance(node.value, list | str) or node.value == "":
            raise InputError(f"{node.where}: {name} must be {wanted}, not {shown(node.value)}")
        is_file = isinstance(node.value, str) and not isinstance(node, FrameNode)
        key = node.as_path() if is_file else id(node), schema, repr(options)
        if key in self._tables:
            return self._tables[key]
        self._nodes.append(node)
        if isinstance(node, FrameNode):
            table = read_frame(node.rows, str(node.value), schema, options)
        elif isinstance(node.value, list):
            table = inline_table(node.value, f"{node.where}: {name}", schema, options)
        else:
            table = read_table(_existing_path(node, name), schema, options)
        return self._tables.setdefault(key, table)


@contextmanager
def _with_likely_causes(causes: list[str]) -> Iterator[None]:
    """Rounded ids or cancelled rows show first as repeats, which would mislead on their own."""
    try:
        yield
    except InputError as error:
        raise InputError(*error.args, *causes) from None


def _existing_path(node: Node, name: str) -> Path:
    path = node.as_path()
    with suppress(OSError):  # reading it will say what is wrong
        if node.source is not COMMAND_LINE and not path.exists():
            raise InputError(
                f"{node.where}: {name}: there is no file {path}; "
                "a relative path begins at the folder of the configuration"
            )
    return path
