"""The columns of each kind of table."""

from dataclasses import replace

from etvsched.inputs.limits import MAX_TASKS
from etvsched.inputs.tables.schema import Schema

TIMES = ("release", "due")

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
    },
    times=TIMES,
    never_numbers=("direction", "slot"),
)

# Any table with ids. The task columns only help to find its header.
ROUTE = replace(
    TASKS,
    needs=(("id",),),
    needs_in_words="id",
    most_rows=2 * MAX_TASKS,  # leaves room to name the repeats
    may_be_empty=True,
    picky=False,
)
