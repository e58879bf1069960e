"""The columns of each kind of table."""

from dataclasses import replace
from functools import cache

from etvsched.inputs.limits import MAX_STOCK, MAX_TASKS
from etvsched.inputs.tables.schema import Schema

TIMES = ("release", "due")
# An export with one row for each container has these in place of a direction and `TIMES`.
VISIT_TIMES = ("store_release", "store_due", "retrieval_release", "retrieval_due")
# Read only if `table.columns` names them, since older tables may use such a heading otherwise.
MAPPED_ONLY = ("handling_time", "priority")
OPERATIONS = ("load_start", "unload_start")

TASKS = Schema(
    noun="task",
    columns=("id", "direction", "row", "layer", "column", "slot", "gate", "after", *TIMES),
    needs=(("slot",), ("direction", "row", "layer", "column")),
    needs_in_words="direction with row, layer and column, or slot",
    advice=(
        "; table.columns maps other headings to these, or to store_release and retrieval_due "
        "if there is one row for each container, and `etvsched check` drafts it"
    ),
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
    durations=("handling_time",),
    mapped_only=MAPPED_ONLY,
    never_numbers=("direction", "slot"),
)

STOCK = Schema(
    noun="load",
    columns=("load", "row", "layer", "column", "slot"),
    needs=(("load", "slot"), ("load", "row", "layer", "column")),
    needs_in_words="load with row, layer and column, or load with slot",
    advice="; table.stock_columns maps other headings to these, and `etvsched check` drafts it",
    synonyms=TASKS.synonyms,
    never_numbers=("slot",),
    most_rows=MAX_STOCK,
    is_stock=True,
    may_be_empty=True,
    is_other_kind=lambda names: bool(names & {"direction", "gate", "after", *TIMES, *VISIT_TIMES}),
)

# Any table with ids. The columns that a route does not use help to find its header.
ROUTE = replace(
    TASKS,
    columns=(*TASKS.columns, "etv", *OPERATIONS, "begun", "now"),
    needs=(("id",),),
    needs_in_words="id",
    advice="",
    most_rows=2 * MAX_TASKS,  # leaves room to name the repeats
    may_be_empty=True,
    strict=False,
)


# All that `table.columns` may name.
TASK_COLUMNS = (*TASKS.columns, "etv", "load", "zone", *VISIT_TIMES, *MAPPED_ONLY)


@cache
def task_schema(with_fleet: bool, with_stock: bool, by_container: bool = False) -> Schema:
    """The columns of a fleet and of stock are read only where there is one."""
    schema = replace(TASKS, columns=(*TASKS.columns, "etv")) if with_fleet else TASKS
    if with_stock:
        schema = replace(
            schema,
            columns=(*schema.columns, "load", "zone"),
            needs=(("direction", "load"), *schema.needs),
            needs_in_words="direction with load or with row, layer and column, or slot",
            is_other_kind=_is_stock,
        )
    if not by_container:
        return schema
    kept = [name for name in schema.columns if name not in ("direction", "load", *TIMES)]
    places = [("load",)] * with_stock + [("slot",), ("row", "layer", "column")]
    return replace(
        schema,
        noun="container",
        columns=("load", *kept, *VISIT_TIMES),  # even without stock, the load can give the ids
        needs=tuple((*place, time) for place in places for time in VISIT_TIMES),
        needs_in_words="load, or " * with_stock + "slot, or row, layer and column",
        advice="; table.columns maps other headings to these",
        times=VISIT_TIMES,
        most_rows=MAX_STOCK,  # a row may make no task
    )


def _is_stock(names: set[str]) -> bool:
    return "load" in names and not STOCK.is_other_kind(names)
