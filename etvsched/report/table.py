"""The one kind of table, which every format renders."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from operator import call
from typing import Any

from etvsched.cells import escape_cell
from etvsched.wording import gap_size, some

Row = dict[str, Any]

_MAX_LISTED = 500  # ids in a cell that people read
_DEFAULT_FORMAT = ".3f"
_MAX_ROWS = 1000  # more take seconds to show, and nobody reads them there
_PREVIEW_ROWS = 10  # rows on the console, of a list that is too long for it
_HEADINGS = {
    "gap_percent": "gap %",
    "share_percent": "share %",
    "on_time_percent": "on time %",
    "work_percent": "work %",
    "etv": "ETV",
}


class Prose(str):
    """A cell of sentences, which wraps as a list does."""


class Figures(str):
    """A cell such as "3.2 ± 0.4", which is aligned as a number is."""


@dataclass(frozen=True, eq=False)
class Table:
    """A titled table, whose cells hold text, a number, a list of ids, or None."""

    title: str
    columns: list[str]
    cells: list[list[Any]]  # row by row
    formats: Mapping[str, str] = field(default_factory=dict)  # by column, for people to read
    notes: Sequence[str] = ()
    full_file: str | None = None  # the file that has all rows, if a page may show only the first
    max_console_rows: int = _MAX_ROWS

    @classmethod
    def of(cls, title: str, rows: Iterable[Row], columns: Sequence[str] | None = None) -> "Table":
        """A table from rows by column name. The columns default to those of the rows."""
        rows = list(rows)
        columns = list(columns or dict.fromkeys(name for row in rows for name in row))
        return cls(title, columns, [list(map(row.get, columns)) for row in rows])

    @property
    def rows(self) -> list[Row]:
        """Each row by column name."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.cells]

    def styled(self, formats: Mapping[str, str] | str, *notes: str) -> "Table":
        """A copy with these notes and number formats: by column, or one format for all."""
        by_column = dict.fromkeys(self.columns, formats) if isinstance(formats, str) else formats
        return replace(self, formats=by_column, notes=notes)

    def select(self, columns: Iterable[str]) -> "Table":
        """A copy with only these columns, in this order."""
        names = list(columns)
        return replace(self, columns=names, cells=[list(map(row.get, names)) for row in self.rows])

    def head(self, rows: int, file: str) -> "Table":
        """The first rows, and a note of the file that has them all."""
        if len(self.cells) <= rows:
            return self
        note = f"The first {rows} of {len(self.cells):,} rows; {file} has them all."
        return replace(self, cells=self.cells[:rows], notes=(note, *self.notes))

    def for_console(self) -> "Table":
        """The table, cut short if it is too long for the console."""
        if len(self.cells) <= self.max_console_rows:
            return self
        if self.full_file:
            return self.head(_PREVIEW_ROWS, f"{self.full_file} in the result folder (--out)")
        return self.head(_MAX_ROWS, "the result folder (--out)")

    def for_page(self) -> "Table":
        """The table, cut short if it is very long and a file has all of it."""
        return self.head(_MAX_ROWS, self.full_file) if self.full_file else self

    @property
    def headings(self) -> list[str]:
        """The columns' names as shown. A dotted name is a setting, and stays as it is."""
        return [_HEADINGS.get(n, n if "." in n else n.replace("_", " ")) for n in self.columns]

    @property
    def kinds(self) -> list[str]:
        """Each column as "number", "list" or "text"."""
        return [_kind([row[index] for row in self.cells]) for index in range(len(self.columns))]

    def readable_rows(self) -> list[list[str]]:
        """The cells as text, with numbers rounded to their column's format."""
        formats = [self.formats.get(n, "" if "." in n else _DEFAULT_FORMAT) for n in self.columns]
        writers = [_readable_gap if n.endswith("gap_percent") else readable for n in self.columns]
        return [list(map(call, writers, row, formats)) for row in self.cells]


def readable(value: object, number_format: str = "") -> str:
    """A value as text to show: a number rounded, a long list cut short."""
    if isinstance(value, Decimal) and abs(value.adjusted()) < 10:
        value = float(value)  # which pads its exponent as the other columns do
    if isinstance(value, float | Decimal):
        return format(value, number_format) if value or "e" not in number_format else "0"
    if isinstance(value, list):
        return printable(some(list(map(_quoted, value)), _MAX_LISTED, " "))
    return printable(as_text(value))


def _readable_gap(value: object, number_format: str) -> str:
    if isinstance(value, float):
        return gap_size(value, number_format).removesuffix("%")
    return readable(value)


def as_text(value: object) -> str:
    """A value as text, with nothing rounded or cut."""
    if isinstance(value, list):
        return " ".join(map(_quoted, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def printable(text: str) -> str:
    """Control characters spelt out, so that a user's text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _quoted(task_id: str) -> str:
    """Shell-style, where the id would not split back or could start a spreadsheet formula."""
    plain = (
        not any(c.isspace() or c in "'\"\\" for c in task_id) and escape_cell(task_id) == task_id
    )
    return task_id if plain else "'" + task_id.replace("'", "'\"'\"'") + "'"


def _kind(cells: list[object]) -> str:
    if any(isinstance(cell, list | Prose) for cell in cells):
        return "list"
    words = (isinstance(cell, str | bool) and not isinstance(cell, Figures) for cell in cells)
    return "text" if any(words) else "number"
