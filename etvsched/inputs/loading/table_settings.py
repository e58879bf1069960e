"""Checks of the `table` section that need to know our columns, or the tables' headings."""

from collections.abc import Iterable, Sequence

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.settings.table import ALL_COLUMNS, TableSection
from etvsched.inputs.settings.validation import check_section
from etvsched.inputs.tables.headings import standard_name
from etvsched.inputs.tables.mapping import find_heading, lacks_heading
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import STOCK, TASK_COLUMNS, TIMES, VISIT_TIMES
from etvsched.model.layout import Position


def read_table_settings(root: Node, rack: Position | None) -> TableSection:
    """The `table` section, in which every column that is named is one of ours."""
    options, mistakes = check_section(TableSection, "table", root, rack), Mistakes()

    def complain(setting: str, name: str, text: str) -> None:
        mistakes.add(f"{root.nearest(('table', setting, name)).where}: table.{setting}: {text}")

    sources = {"columns": options.columns, "stock_columns": options.stock_columns}
    theirs = {
        standard_name(h) for each in sources.values() for s in each.values() for h in s.headings
    }
    empty = [
        key for key in options.empty if key != ALL_COLUMNS and standard_name(key) not in theirs
    ]
    named: dict[str, Iterable[str]] = {
        **sources,
        "values": options.values,
        "empty": map(standard_name, empty),
    }
    for setting, names in named.items():
        ours = STOCK.columns if setting == "stock_columns" else TASK_COLUMNS
        for name in (name for name in names if name not in ours):
            complain(
                setting,
                name,
                f"{shown(name)} is not one of our columns{did_you_mean(name, ours)}; "
                f"the key is our name, one of {', '.join(ours)}",
            )
    for setting, each in sources.items():
        for name, source in each.items():
            if source.shift is not None and name not in (*TIMES, *VISIT_TIMES):
                complain(setting, name, f"{name} is no time, so it takes no shift")
    for name in ("direction", *TIMES) if is_by_container(options) else ():
        if name in options.columns:
            complain(
                "columns",
                name,
                f"{name} does not go with {', '.join(VISIT_TIMES)}, which make two tasks of a row",
            )
    mistakes.raise_any()
    return options


def is_by_container(options: TableSection) -> bool:
    """Whether the task table has one row for each container."""
    return not options.columns.keys().isdisjoint(VISIT_TIMES)


def check_skipped_headings(options: TableSection, tables: Sequence[Table]) -> None:
    """Each heading of `table.skip` must be in one of the tables. The first is the tasks'."""
    first = tables[0]
    if mistakes := [
        f"{first.header}: {lacks_heading('table.skip', heading, first.headings)}"
        for heading in options.skip
        if not any(find_heading(heading, table.headings) for table in tables)
    ]:
        raise InputError(*mistakes)
