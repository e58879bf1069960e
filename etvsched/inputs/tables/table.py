"""A table once it is read: records of text under our column names."""

from dataclasses import dataclass, field
from typing import NamedTuple

from etvsched.inputs.values.numerals import NumberStyle


class Record(NamedTuple):
    where: str  # the file and line, for messages
    cells: dict[str, str]  # by our column names; only those that are not empty


@dataclass(frozen=True)
class Table:
    source: str
    records: tuple[Record, ...]
    style: NumberStyle
    mistakes: tuple[str, ...] = field(compare=False)  # to be reported with those in the cells
    warnings: tuple[str, ...] = field(compare=False)
