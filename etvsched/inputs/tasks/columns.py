"""The columns of each kind of table."""

from dataclasses import replace
from functools import cache

from etvsched.inputs.limits import MAX_STOCK, MAX_TASKS
from etvsched.inputs.tables.schema import Schema

TIMES = ("release", "due")
OPERATIONS = ("load_start", "unload_start")

TASKS = Schema(
    noun="task",
    columns=("id", "direction", "row", "layer", "column", "slot", "gate", "after", *TIMES),
    needs=(("slot",), ("direction", "row", "layer", "column")),
    needs_in_words="direction with row, layer and column, or slot",
    synonyms={
        "id": ("task", "job"),
        "direction": ("dir",),
        "layer": ("level", "tier"),
        "column": ("col",),
        "gate": ("entrance", "exit"),
        "after": ("predecessor", "precedence", "depends", "dependency", "dependencies"),
        "release": ("ready", "earliest", "available", "availability"),
        "due": ("deadline", "latest"),
        "etv": ("vehicle", "crane"),
        "load": ("container", "uld", "pallet"),
    },
    times=TIMES,
    never_numbers=("direction", "slot"),
)

STOCK = Schema(
    noun="load",
    columns=("load", "row", "layer", "column", "slot"),
    needs=(("load", "slot"), ("load", "row", "layer", "column")),
    needs_in_words="load with row, layer and column, or load with slot",
    synonyms=TASKS.synonyms,
    never_numbers=("slot",),
    most_rows=MAX_STOCK,
    sheet_setting="table.stock_sheet",
    may_be_empty=True,
    is_other_kind=lambda names: bool(names & {"direction", "gate", "after", *TIMES}),
)

# Any table with ids. The columns that a route does not use help to find its header.
ROUTE = replace(
    TASKS,
    columns=(*TASKS.columns, "etv", *OPERATIONS),
    needs=(("id",),),
    needs_in_words="id",
    most_rows=2 * MAX_TASKS,  # leaves room to name the repeats
    may_be_empty=True,
    strict=False,
)


@cache
def task_schema(with_fleet: bool, with_stock: bool) -> Schema:
    """The columns of a fleet and of stock are read only where there is one."""
    schema = replace(TASKS, columns=(*TASKS.columns, "etv")) if with_fleet else TASKS
    if not with_stock:
        return schema
    return replace(
        schema,
        columns=(*schema.columns, "load", "zone"),
        needs=(("direction", "load"), *schema.needs),
        needs_in_words="direction with load or with row, layer and column, or slot",
        is_other_kind=_is_stock,
    )


def _is_stock(names: set[str]) -> bool:
    return "load" in names and not STOCK.is_other_kind(names)
