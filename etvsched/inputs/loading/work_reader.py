"""From the `tasks` and the `stock` of a configuration to checked tasks with their loads."""

from contextlib import suppress
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.loading.table_files import TableFiles
from etvsched.inputs.mistakes import Mistakes
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.settings.sections import (
    TableSection,
)
from etvsched.inputs.settings.validation import check_section
from etvsched.inputs.stock.capacity import check_rack_size
from etvsched.inputs.stock.loads import follow_loads
from etvsched.inputs.stock.opening import read_opening
from etvsched.inputs.tables.headings import standard_name
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import STOCK, task_schema
from etvsched.inputs.tasks.layout import Layout
from etvsched.inputs.tasks.task_rows import TaskList, read_tasks
from etvsched.model.scenario import Rules
from etvsched.model.stock import Stock

_LEAVE_SLOTS_OPEN = (
    "to have the slots chosen, set stock to a table of what the rack holds, or to [] if it is empty"
)


class Work(NamedTuple):
    task_list: TaskList = TaskList((), (), ())
    stock: Stock | None = None


class WorkReader:
    """Remembers its work, since the points of a sweep mostly have the same tasks."""

    def __init__(self) -> None:
        self._files = TableFiles()
        self._works: dict[object, Work] = {}

    def read(self, root: Node, layout: Layout, rules: Rules) -> Work:
        options, mistakes = check_section(TableSection, "table", root), Mistakes()
        table = in_stock = None
        with mistakes.collect():
            in_stock = self._stock_table(root, layout, options)
        with mistakes.collect():
            table = self._task_table(root, layout, options)
        key = id(table), id(in_stock), repr(layout), rules.slot_order, rules.start_time
        if key in self._works:
            return self._works[key]

        with mistakes.collect():
            opening = read_opening(in_stock, layout, options) if in_stock else None
        with mistakes.collect():
            task_list = read_tasks(table, layout, rules, options) if table else None
        mistakes.raise_any()
        assert task_list
        work = Work(task_list)
        if opening and layout.zones is not None:
            stock = Stock(opening.loads, dict(layout.zones))
            work = Work(follow_loads(task_list, opening, layout), stock)
        return self._works.setdefault(key, work)

    def read_stock(self, root: Node, layout: Layout) -> Work:
        """Without tasks. Zones alone count as an empty rack."""
        options = check_section(TableSection, "table", root)
        table = self._stock_table(root, layout, options)
        loads = read_opening(table, layout, options).loads if table else {}
        return Work(stock=Stock(loads, dict(layout.zones or {})) if table or layout.zones else None)

    def _stock_table(self, root: Node, layout: Layout, options: TableSection) -> Table | None:
        if not layout.has_stock:
            return None
        check_rack_size(layout, root.entries["stock"].where)
        # Whoever ignores the tasks' slots, to have them chosen anew, still means the stock's.
        ignored = (n for n in options.ignore_columns if standard_name(n) not in STOCK.columns)
        own = {"sheet": options.stock_sheet, "ignore_columns": tuple(ignored)}
        return self._files.read(root, "stock", STOCK, options.model_copy(update=own))

    def _task_table(self, root: Node, layout: Layout, options: TableSection) -> Table:
        def read(with_stock: bool) -> Table:
            schema = task_schema(layout.etvs > 1, with_stock)
            return self._files.read(root, "tasks", schema, options)

        try:
            return read(layout.has_stock)
        except InputError as error:
            if not layout.has_stock and "the header lacks" in error.args[0]:
                with suppress(InputError):
                    read(with_stock=True)
                    error.args = (f"{error.args[0]}; {_LEAVE_SLOTS_OPEN}", *error.args[1:])
            raise
