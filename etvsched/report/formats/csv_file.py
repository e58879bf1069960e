"""CSV with full precision, in which no text can run as a formula."""

from etvsched.cells import escape_cell
from etvsched.report.table import Table, as_text


def to_csv(table: Table) -> bytes:
    cells = table.frame.map(_cell).rename(columns=escape_cell)
    text: str = cells.to_csv(index=False, lineterminator="\n")
    # Excel takes a file without a byte order mark for the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace")


def _cell(value: object) -> str:
    return escape_cell(as_text(value)) if isinstance(value, str) else as_text(value)
