"""What the table reader knows of a file format."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from etvsched.inputs.decoding import readings
from etvsched.inputs.tables.formats import delimited
from etvsched.inputs.tables.sheet import Sheet, Source


class Format(NamedTuple):
    name: str
    recognises: Callable[[bytes], bool]
    sheets: Callable[[Source], list[Sheet]]
    decode: Callable[[bytes, Path, str | None], list[str]] | None = None  # for a format of text

    @property
    def is_plain_text(self) -> bool:
        return self is PLAIN_TEXT


PLAIN_TEXT = Format("text file", lambda _: True, delimited.sheets, readings)
