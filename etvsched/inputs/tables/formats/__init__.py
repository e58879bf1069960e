"""The file formats of tables. A file's format is detected from its content, not its name."""

import re
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.file_kinds import beginning, foreign_kind
from etvsched.inputs.tables.formats.format import PLAIN_TEXT, Format

_BINARY_OR_MARKUP = re.compile(rb"[\x00-\x08\x0e-\x1f]|\A\s*<|mime-version|multipart/", re.I)


def structured_format_of(data: bytes) -> Format | None:
    """The workbook or web page format that `data` has, or None."""
    if not _BINARY_OR_MARKUP.search(beginning(data)):
        return None
    from etvsched.inputs.tables.formats.structured import FORMATS  # slow to import

    return next((form for form in FORMATS if form.recognises(data)), None)


def format_of(data: bytes, path: Path, may_be_a_list: bool = False) -> Format:
    """The format of a table file. A PDF, an image or the like is an error.

    With `may_be_a_list`, any text is accepted, since it may be a plain list of ids.
    """
    if form := structured_format_of(data):
        return form
    if kind := foreign_kind(data, binary_only=may_be_a_list):
        raise InputError(f"{path}: this looks like {kind}; save the table as CSV or .xlsx")
    return PLAIN_TEXT
