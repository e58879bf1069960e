"""From an export with one row for each container to a record for each store and retrieval."""

from dataclasses import replace

from etvsched.inputs.tables.table import Origin, Record, Table
from etvsched.inputs.tasks.columns import TASKS, TIMES, VISIT_TIMES
from etvsched.inputs.tasks.known_terminal import line_of
from etvsched.wording import count, some

HALVES = {"store": "in", "retrieval": "out"}  # the prefix of its columns, and its direction


def container_name(row: Record) -> str | None:
    """What the ids of the row's tasks begin with."""
    return row.cells.get("id") or row.cells.get("load")


def split_rows(table: Table, with_stock: bool) -> Table:
    """`<id>-in` if the row has a store time, and `<id>-out` if it has a retrieval time."""
    records: list[Record] = []
    idle = []
    origins: dict[tuple[int, str], dict[str, Origin]] = {}  # shared by the rows under one header
    for number, row in enumerate(table.records, 1):
        shared = {name: cell for name, cell in row.cells.items() if name not in VISIT_TIMES}
        stem = container_name(row) or str(number)
        if not with_stock:
            shared.pop("load", None)
        first = len(records)
        for half, direction in HALVES.items():
            times = {t: cell for t in TIMES if (cell := row.cells.get(f"{half}_{t}"))}
            if not times:
                continue
            if (key := (id(row.origins), half)) not in origins:
                origins[key] = {**row.origins, **{t: row.origin(f"{half}_{t}") for t in TIMES}}
            cells = shared | times | {"id": f"{stem}-{direction}", "direction": direction}
            records.append(Record(row.where, cells, origins[key], len(records) > first))
        if len(records) == first:
            idle.append(line_of(row.where))
    if not table.mistakes:
        TASKS.check_count(len(records), table.source)
    warning = (
        f"{table.source}: no task comes of {count(len(idle), 'row')} with neither a store time "
        f"nor a retrieval time: {some(idle, 5)}"
    )
    return replace(table, records=tuple(records), warnings=table.warnings + (warning,) * bool(idle))
