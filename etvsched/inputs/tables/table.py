"""A table once it is read: records of text under our column names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple

from etvsched.inputs.values.numerals import NumberStyle


class Origin(NamedTuple):
    """Where one of our columns was found, and what its heading and its mapping say of it."""

    name: str  # ours
    headings: tuple[str, ...] = ()
    is_mapped: bool = False
    shift: float = 0.0  # s, added to a time
    zone: str | None = None  # of its times, as in `STD (UTC)`

    @property
    def label(self) -> str:
        """For messages."""
        return f"{self.name} ({' + '.join(self.headings)})" if self.is_mapped else self.name


class Record(NamedTuple):
    """One task, load or step of a route, as text."""

    where: str  # the file and line, for messages
    cells: dict[str, str]  # by our column names; only those that are not empty
    origins: Mapping[str, Origin] = MappingProxyType({})  # by the same names
    shares_row: bool = False  # with the record before it: the store of the same container

    def origin(self, name: str) -> Origin:
        return self.origins.get(name) or Origin(name)


@dataclass(frozen=True)
class Table:
    """The records of a file, a list or a data frame, and what was noticed while reading them."""

    source: str
    records: tuple[Record, ...]
    style: NumberStyle
    mistakes: tuple[str, ...] = field(compare=False)  # to be reported with those in the cells
    warnings: tuple[str, ...] = field(compare=False)
    # Those of the warnings that may explain a mistake, and are shown with it.
    likely_causes: tuple[str, ...] = field(default=(), compare=False)
    # About unread columns that would change the plan. With a mapping, most are no warnings.
    unread_that_matter: tuple[str, ...] = field(default=(), compare=False)
    header: str = field(default="", compare=False)  # its file and line
    headings: tuple[str, ...] = field(default=(), compare=False)
    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False)
    unread: tuple[str, ...] = field(default=(), compare=False)  # headings
    left_out: tuple[str, ...] = ()  # the file and line of each row that `table.skip` removed
    # Those rows as they would have been read, each with the number of records above it.
    skipped: tuple[tuple[int, Record], ...] = field(default=(), compare=False)
