"""Tables in a web page, or in its one-file form MHTML. Web systems save them as .xls."""

import re
from collections.abc import Iterator
from pathlib import Path

from etvsched.inputs.decoding import guessed_code_page, readings
from etvsched.inputs.file_kinds import beginning
from etvsched.inputs.files import reading_as
from etvsched.inputs.tables.formats.isolation import call_isolated
from etvsched.inputs.tables.sheet import HEAD_COLUMNS, Row, Score, Sheet, Source, best_header
from etvsched.inputs.tables.web_pages.grid import PageRow, PageTable
from etvsched.inputs.values.numerals import NumberStyle
from etvsched.wording import count, some

_PAGE = re.compile(rb"<(!doctype html|html|head|body|table|meta|style)[\s>]", re.I)
_MHTML = re.compile(
    rb"(?=.*^mime-version:)(?=.*^content-type: *(multipart|text/html))", re.I | re.M | re.S
)
_RENDER = "etvsched.inputs.tables.web_pages.rendering:tables_of"
_MAX_MEGABYTES = 2048


def recognises(data: bytes) -> bool:
    """Whether the file is HTML or MHTML."""
    start = beginning(data).lstrip()
    return bool((start.startswith(b"<") and _PAGE.search(start)) or _MHTML.match(start))


def decode(data: bytes, path: Path, encoding: str | None) -> list[str]:
    """The page's text, in each encoding that may be right."""
    if not beginning(data).lstrip().startswith(b"<"):
        import email  # slow to import, and seldom needed

        with reading_as("MHTML page", path, "save it again as .xlsx or as CSV"):
            parts = list(email.message_from_bytes(data.lstrip()).walk())
            data = b"\n".join(
                template % content
                for kind, template in (("html", b"%b"), ("css", b"<style>%b</style>"))
                for part in parts
                if part.get_content_subtype() == kind
                and isinstance(content := part.get_payload(decode=True), bytes)
            )
    return readings(data, path, encoding or _declared_code_page(data))


def sheets(source: Source) -> list[Sheet]:
    """The whole page as one sheet, since a long list may be cut into several tables."""
    tables: list[PageTable] = call_isolated(_RENDER, source.text, _MAX_MEGABYTES)
    path, score = source.path, source.score
    rows = list(_data_rows([table for table in tables if not table.hidden], score))
    hidden = list(_data_rows(list(_hidden_tables(tables)), score))
    warnings = []
    if len(hidden) > 1 and _score(hidden, score):
        if len(rows) > 1 and _score(rows, score):
            warnings.append(
                f"{path}: a hidden table of {count(len(hidden), 'row')} is left out, "
                "as a browser does not show it"
            )
        else:  # a script would have revealed it
            rows = [each._replace(row=each.row._replace(hidden=True)) for each in hidden]
    if names := _hidden_headings(rows, score):
        warnings.append(
            f"{path}: {count(len(names), 'hidden column')} ({some(names)}) left out, "
            "as a browser does not show such a column"
        )
    cells = [each.row for each in rows]
    place = f"{path}, table row"
    return [Sheet("", place, cells.__iter__, style=NumberStyle(), warnings=tuple(warnings))]


def _declared_code_page(data: bytes) -> str | None:
    """Pages often declare one encoding and are in UTF-8 all the same."""
    declared = re.search(rb"""charset=["']?([\w-]+)""", data[:8192], re.I)
    if not declared or not guessed_code_page(data):
        return None
    name = declared[1].decode().lower()
    name = {"gb2312": "gb18030", "iso-8859-1": "cp1252"}.get(name, name)  # as browsers take them
    try:
        data.decode(name)
    except (LookupError, ValueError):
        return None
    return name


def _data_rows(tables: list[PageTable], score: Score, best: int = 0) -> Iterator[PageRow]:
    """The rows of these tables, or of those inside them where they only lay out the page.

    Any other table inside a cell is just that cell's text. `best` is the score of the header.
    """
    best = best or max((_best_score(table, score) for table in tables), default=0)
    for table in tables:
        is_layout = _score(table.rows, score) < best == _best_score(table, score)
        for row in table.rows:
            inner, filled = [each for each in row.tables if not each.hidden], _filled(row.row)
            # A scrolling body is often a table of its own, in one wide cell under the header.
            is_wrapper = filled == 1 and any(_width(each) > 1 for each in row.tables)
            if is_wrapper or (is_layout and any(_best_score(t, score) == best for t in inner)):
                yield from _data_rows(inner, score, best)
            elif filled > (1 if is_layout else 0):  # not the layout's banner or footer
                yield row


def _hidden_tables(tables: list[PageTable]) -> Iterator[PageTable]:
    for table in tables:
        inner = [each for row in table.rows for each in row.tables]
        yield from [table] if table.hidden else _hidden_tables(inner)


def _score(rows: list[PageRow], score: Score) -> int:
    return best_header((each.row for each in rows), score)[0]


def _best_score(table: PageTable, score: Score) -> int:
    """That of the best header in a table or in any inside it."""
    inner = (each for row in table.rows for each in row.tables if not each.hidden)
    return max([_score(table.rows, score), *(_best_score(each, score) for each in inner)])


def _width(table: PageTable) -> int:
    """The most filled cells in a row of a table or of any inside it."""
    widths = (max([_filled(row.row), *map(_width, row.tables)]) for row in table.rows)
    return max(widths, default=0)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _hidden_headings(rows: list[PageRow], score: Score) -> list[str]:
    """The hidden cells of the header that name a column which would have been read."""
    best, header = best_header((each.row for each in rows), score)
    texts = next((each.hidden_texts for each in rows if each.row is header), [])
    new = [text for text in texts[:HEAD_COLUMNS] if text not in header.cells]
    return [text for text in new if score([*header.cells, text]) > best]
