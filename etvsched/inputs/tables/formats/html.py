"""Tables in a web page, or in its one-file form MHTML. Web systems save them as .xls."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from html.parser import HTMLParser
from pathlib import Path

from etvsched.inputs.decoding import guessed_code_page, readings
from etvsched.inputs.file_kinds import beginning
from etvsched.inputs.files import reading_as
from etvsched.inputs.limits import MAX_LINE_LENGTH, PastLimitError
from etvsched.inputs.tables.sheet import HEAD_COLUMNS, Row, Sheet, Source, sparse_row
from etvsched.inputs.values.numerals import NumberStyle
from etvsched.inputs.values.text import trim

_PAGE = re.compile(rb"<(!doctype html|html|head|body|table|meta|style)[\s>]", re.I)
_MHTML = re.compile(
    rb"(?=.*^mime-version:)(?=.*^content-type: *(multipart|text/html))", re.I | re.M | re.S
)
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse", re.I)
_CHUNK = 2**15


def recognises(data: bytes) -> bool:
    """Whether the file is HTML or MHTML."""
    start = beginning(data).lstrip()
    return bool((start.startswith(b"<") and _PAGE.search(start)) or _MHTML.match(start))


def decode(data: bytes, path: Path, encoding: str | None) -> list[str]:
    """The page's text, in each encoding that may be right."""
    if not beginning(data).lstrip().startswith(b"<"):
        import email  # slow to import, and seldom needed

        with reading_as("MHTML page", path, "save it again as .xlsx or as CSV"):
            parts = email.message_from_bytes(data.lstrip()).walk()
            pages = [p.get_payload(decode=True) for p in parts if p.get_content_subtype() == "html"]
        data = b"\n".join(page for page in pages if isinstance(page, bytes))
    return readings(data, path, encoding or _declared_code_page(data))


def sheets(source: Source) -> list[Sheet]:
    """The whole page as one sheet, since a long list may be cut into several tables."""
    place, rows = f"{source.path}, table row", partial(_rows, source.text)
    return [Sheet("", place, rows, style=NumberStyle())]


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


def _rows(text: str) -> Iterator[Row]:
    page = _Page()
    for start in range(0, len(text), _CHUNK):
        page.feed(text[start : start + _CHUNK])
        if len(page.rawdata) > MAX_LINE_LENGTH:
            raise PastLimitError(
                f"a tag is longer than the limit of {MAX_LINE_LENGTH:,} characters"
            )
        yield from page.take_rows()
    if page.is_within_a_row:
        raise ValueError("it ends within a row, so it is cut short")


@dataclass
class _OpenRow:
    hidden: bool
    cells: dict[int, list[str]] = field(default_factory=dict)
    merged_down: dict[int, int] = field(default_factory=dict)
    next_index: int = 0


class _Page(HTMLParser):
    """End tags of rows and cells are optional in HTML, so a start tag also ends the one before."""

    def __init__(self) -> None:
        super().__init__()
        self._finished: list[Row] = []
        self._number = 0
        self._in_note = False
        self._row: _OpenRow | None = None
        self._cell: list[str] | None = None
        self._covered: dict[int, int] = {}  # a cell's index → the last row of a cell above it

    @property
    def is_within_a_row(self) -> bool:
        return self._row is not None or self.rawdata.startswith("<tr")

    def take_rows(self) -> list[Row]:
        rows, self._finished = self._finished, []
        return rows

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "table"):
            self._end_row()
        if tag == "table":
            self._covered = {}
        elif tag == "tr":
            self._begin_row(dict(attrs))
        elif tag in ("td", "th"):
            self._begin_cell(dict(attrs))
        elif tag == "comment":  # LibreOffice puts the note on a cell ahead of its text
            self._in_note = True
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._cell = None
        elif tag == "comment":
            self._in_note = False
        elif tag in ("tr", "table", "body", "html"):
            self._end_row()

    def handle_data(self, data: str) -> None:
        is_seen = self.cdata_elem is None and not self._in_note  # the first: a script or a style
        if self._cell is not None and is_seen:
            self._cell.append(data)

    def _begin_row(self, given: dict[str, str | None]) -> _OpenRow:
        self._number += 1
        self._row = _OpenRow("hidden" in given or bool(_HIDDEN.search(given.get("style") or "")))
        return self._row

    def _begin_cell(self, given: dict[str, str | None]) -> None:
        row = self._row or self._begin_row({})
        index = row.next_index
        while self._covered.get(index, 0) >= self._number:
            index += 1
        row.cells[index] = self._cell = []
        row.next_index = index + _span(given.get("colspan"))
        if (down := _span(given.get("rowspan"))) > 1:
            row.merged_down[index] = last = self._number + down - 1
            self._covered |= dict.fromkeys(range(index, min(row.next_index, HEAD_COLUMNS)), last)

    def _end_row(self) -> None:
        row, self._row, self._cell = self._row, None, None
        if row:
            cells = {at: trim(" ".join("".join(text).split())) for at, text in row.cells.items()}
            if texts := sparse_row(cells):
                self._finished.append(Row(self._number, texts, row.hidden, row.merged_down))


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and re.fullmatch("[0-9]{1,7}", text) else 1
