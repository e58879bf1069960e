"""The interface between the table reader and a file format."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from etvsched.inputs.decoding import readings
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.formats import delimited
from etvsched.inputs.tables.sheet import Row, Sheet, Source


class Format(NamedTuple):
    """A file format: its name in messages, and the functions that detect and read it."""

    name: str
    recognises: Callable[[bytes], bool]
    sheets: Callable[[Source], list[Sheet]]
    decode: Callable[[bytes, Path, str | None], list[str]] | None = None  # for a format of text

    @property
    def is_plain_text(self) -> bool:
        return self is PLAIN_TEXT


def worksheet(
    path: Path, name: str, rows: Callable[[], Iterator[Row]], visible: bool, **more: Any
) -> Sheet:
    """A workbook's sheet, named in messages by its file and tab. `more` are fields of `Sheet`."""
    return Sheet(name, f"{path}, sheet {shown(name)}, row", rows, visible, **more)


PLAIN_TEXT = Format("text file", lambda _: True, delimited.sheets, readings)
