"""Taking back, from the rows that `table.skip` left out, the tasks that have already begun."""

from collections.abc import Set
from dataclasses import replace

from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.tasks.columns import TIMES
from etvsched.inputs.tasks.container_rows import HALVES, container_name


def with_skipped_tasks(table: Table, ids: Set[str], by_container: bool) -> Table:
    """The table with the skipped tasks that have these ids, each in its own place and only once.

    A container's row comes back without the times of its other task, which so stays cancelled.
    """
    records, wanted = list(table.records), set(ids)
    for above, row in reversed(table.skipped):
        if by_container:
            halves = {f"{container_name(row)}-{way}": half for half, way in HALVES.items()}
            columns = {task: {f"{half}_{t}" for t in TIMES} for task, half in halves.items()}
            found = {task for task in columns.keys() & wanted if columns[task] & row.cells.keys()}
            kept = _without(
                row, {name for task in columns.keys() - found for name in columns[task]}
            )
        else:
            kept, found = row, wanted & {row.cells.get("id")}
        if found:
            records.insert(above, kept)
            wanted -= found
    return replace(table, records=tuple(records))


def _without(row: Record, columns: Set[str]) -> Record:
    return row._replace(cells={n: cell for n, cell in row.cells.items() if n not in columns})
