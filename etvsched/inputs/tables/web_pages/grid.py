"""A table of a web page, and how its cells take their places (the HTML Standard's table model)."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from etvsched.inputs.tables.sheet import HEAD_COLUMNS, Row, sparse_row


class Cell(NamedTuple):
    """A td or th element."""

    text: str  # with that of the tables in it
    colspan: int
    rowspan: int  # 0 reaches to the end of the row group
    tables: list["PageTable"]
    hidden: bool = False  # then `text` is what it would show
    takes_room: bool = True


class PageRow(NamedTuple):
    """A tr element that is laid out."""

    row: Row
    hidden_texts: list[str]  # of the cells that are left out of `row`
    tables: list["PageTable"]  # those inside its cells


class PageTable(NamedTuple):
    """A table element, with its rows in the order shown."""

    rows: list[PageRow]
    hidden: bool


def lay_out(
    group: Sequence[tuple[int, bool, list[Cell]]], collapsed: Collection[int]
) -> Iterator[PageRow]:
    """Give the cells of one thead, tbody or tfoot their columns. No span reaches beyond it.

    Each row has its number, whether it is hidden, and its cells. `collapsed` columns are not shown.
    """
    covered: dict[int, int] = {}  # by column, the last row that a cell above reaches
    for at, (number, is_hidden, cells) in enumerate(group):
        texts, merged, hidden_texts, tables, column = {}, {}, [], [], 0
        for cell in cells:
            if not cell.takes_room:
                hidden_texts.append(cell.text)
                continue
            while covered.get(column, 0) >= number:
                column += 1
            columns = range(column, min(column + cell.colspan, HEAD_COLUMNS))
            if cell.hidden or (collapsed and all(each in collapsed for each in columns)):
                hidden_texts.append(cell.text)
            else:
                texts[column] = cell.text
                tables += [t._replace(hidden=t.hidden or is_hidden) for t in cell.tables]
            if cell.rowspan != 1:
                last = min(at + (cell.rowspan or len(group)), len(group)) - 1
                merged[column] = group[last][0]
                covered |= dict.fromkeys(columns, merged[column])
            column += cell.colspan
        if (row := sparse_row(texts)) or tables:
            yield PageRow(Row(number, row, is_hidden, merged), hidden_texts, tables)
