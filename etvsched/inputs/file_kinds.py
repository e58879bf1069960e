"""Recognising an unsupported file by its first bytes, for the message that refuses it."""

import codecs
import re

_BINARY = {
    rb"%PDF-": "a PDF document",
    rb"PAR1.*\0": "a Parquet file",
    rb"ARROW1\0": "an Arrow file",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": "an archive that needs unpacking",
    rb"\x1f\x8b": "a file that is packed twice",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a workbook or an archive",
}
_TEXT = {
    rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:': "JSON",
    rb"\s*<\?xml": "XML",
    rb".*\n(EDGE_WEIGHT|NODE_COORD)_SECTION\s": "a TSPLIB instance",
    rb"\{\\rtf": "an RTF document",
    rb"ID;P\w*[;\r\n].*\n[BCF];": "a SYLK sheet",
}


def foreign_kind(data: bytes, binary_only: bool = False) -> str | None:
    kinds = _BINARY if binary_only else _BINARY | _TEXT
    start = beginning(data)
    return next((kind for sign, kind in kinds.items() if re.match(sign, start, re.S)), None)


def beginning(data: bytes) -> bytes:
    """The first few lines, such that ASCII text can be found in them."""
    start = data[:8192]
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return start.decode("utf-16", "replace").encode()
    return start.removeprefix(codecs.BOM_UTF8)
