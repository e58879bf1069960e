"""A report on the console. A table keeps its width in a narrow window, so no digit is cut."""

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segments
from rich.table import Table as RichTable
from rich.text import Text

from etvsched.report.document import Report
from etvsched.report.table import Table, printable

_LIST_WIDTH = 68
_UNBOUNDED = 1_000_000


def print_report(report: Report, console: Console, findings_only: bool = False) -> None:
    """Print the tables and then the findings, which so stay in view when the command ends."""
    for table in [] if findings_only else [*report.details, *report.tables]:
        _print_table(table.for_console(), console)
    for finding in report.findings:
        _print_line(finding, "bold", console)
    for caveat in report.caveats:
        _print_line(f"Note: {caveat}", "yellow", console)


def _print_table(table: Table, console: Console) -> None:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    rows, kinds = table.readable_rows(), table.kinds
    columns = [[row[index] for row in rows] for index in range(len(kinds))]
    for heading, kind, cells in zip(table.headings, kinds, columns, strict=True):
        words = [word for cell in cells for word in cell.split()] if kind == "list" else cells
        widest = max(map(cell_len, [*words, *heading.split()]))
        grid.add_column(
            Text(printable(heading)),
            justify="right" if kind == "number" else "left",
            max_width=max(widest, _LIST_WIDTH if kind == "list" else 0),
        )
    # Where nothing wraps, one tall row looks the same and renders many times faster.
    for row in rows if "list" in kinds else [map("\n".join, columns)]:
        grid.add_row(*map(Text, row))
    _print_line(table.title, "bold cyan", console)
    lines = console.render(grid, console.options.update(width=_UNBOUNDED))
    console.print(Segments(lines), crop=False)
    for note in table.notes:
        _print_line(note, "", console)
    console.print()


def _print_line(text: str, style: str, console: Console) -> None:
    console.print(Text(printable(text), style), soft_wrap=True)
