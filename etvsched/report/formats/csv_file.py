"""CSV with full precision, in which no text can run as a formula."""

import csv
import io

from etvsched.cells import escape_cell
from etvsched.report.table import Table, as_text


def to_csv(table: Table) -> bytes:
    """The table as the bytes of a CSV file."""
    lines = io.StringIO()
    writer = csv.writer(lines, lineterminator="\n")
    writer.writerow(map(escape_cell, table.columns))
    writer.writerows(map(_cell, row) for row in table.cells)
    text = lines.getvalue()
    # Excel takes a file without a byte order mark for the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace")


def _cell(value: object) -> str:
    return escape_cell(as_text(value)) if isinstance(value, str) else as_text(value)
