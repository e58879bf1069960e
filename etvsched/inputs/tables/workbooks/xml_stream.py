"""The XML of a workbook, read piece by piece and by local names.

Namespaces are passed over, since Strict Open XML differs from the usual kind in little else.
"""

import codecs
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from etvsched.errors import InputError
from etvsched.inputs import limits

_CHUNK = 2**15
_DECLARATION = re.compile(rb"\s*+(<\?xml[^>]*+>)?")
_ENCODING = re.compile(rb"""encoding=["']([\w.-]+)""")
_ROOT = re.compile(rb"<[^?!][^>]*+>")


def checked_xml(data: bytes, path: Path) -> bytes:
    """The XML as UTF-8 without its declaration. A DOCTYPE or too many elements is an error."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    start = _DECLARATION.match(data)
    assert start
    data, declared = data[start.end() :], _ENCODING.search(start[0])
    if declared and not declared[1].lower().startswith(b"utf"):
        data = data.decode(declared[1].decode()).encode()
    if b"<!DOCTYPE" in data or b"\0" in data[:4]:  # its entities can expand hugely
        raise InputError(f"{path}: a part has a DOCTYPE, which a workbook may not have")
    if data.count(b"<") - data.count(b"</") > limits.MAX_WORKBOOK_ELEMENTS:
        raise InputError(
            f"{path}: the workbook has more than the limit of {limits.MAX_WORKBOOK_ELEMENTS:,} "
            "XML elements in one part; copy the table to a new one"
        )
    return data


def elements(xml: bytes, *names: str, until: str = "") -> Iterator[Element]:
    """Yield each element with one of these names, up to the first end tag of `until`.

    An element is emptied when the next one is asked for, which bounds the memory.
    """
    parser: Any = XMLPullParser(["end"])
    held = 0
    for start in range(0, len(xml), _CHUNK):
        parser.feed(xml[start : start + _CHUNK])
        for _, element in parser.read_events():
            element.tag = name = _local(element.tag)
            held += 1
            if name in names:
                yield element
                element.clear()
                held = 0
            elif name == until:
                return
        if held > limits.MAX_ROW_ELEMENTS:
            raise limits.PastLimitError(
                f"a row or a list is past the limit of {limits.MAX_ROW_ELEMENTS:,} XML elements"
            )
    if xml:
        parser.close()  # raises if the XML is cut short


def attributes(element: Element) -> dict[str, str]:
    """An element's attributes by their names without namespace."""
    return {_local(name): value for name, value in element.items()}


def is_set(value: str | None) -> bool:
    """Whether an XML boolean is true."""
    return value in ("1", "true", "True", "TRUE")


def subdocuments(xml: bytes, name: str) -> list[tuple[dict[str, str], bytes]]:
    """The attributes and the XML of each outermost element of this name, as a document of its own.

    So a sheet can be read without parsing those before it.
    """
    root = _ROOT.search(xml)
    if not root:
        return []
    closing = b"</" + re.split(rb"[\s>]", root[0][1:])[0] + b">"
    found: list[tuple[dict[str, str], bytes]] = []
    for opening, end in islice(_outermost(xml, name), limits.MAX_SHEETS + 1):
        alone = root[0] + opening[0][:-1] + b"/>" + closing
        body = root[0] + xml[opening.start() : end] + closing
        found.append((attributes(next(elements(alone, name))), body))
    return found


def without(xml: bytes, name: str) -> bytes:
    """The XML with each element of this name cut out."""
    cuts = [at for opening, end in _outermost(xml, name) for at in (opening.start(), end)]
    return b"".join(xml[a:b] for a, b in zip([0, *cuts[1::2]], [*cuts[::2], len(xml)], strict=True))


def _outermost(xml: bytes, name: str) -> Iterator[tuple[re.Match[bytes], int]]:
    """The start tag and the end of each outermost element of this name that has content."""
    if name.encode() not in xml:
        return
    opened: list[re.Match[bytes]] = []
    for tag in re.finditer(rb"<(/?)(?:\w{1,20}+:)?" + name.encode() + rb"(?=[\s/>])[^<>]*+>", xml):
        if not tag[1]:
            opened += [] if tag[0].endswith(b"/>") else [tag]
        elif opened and (opening := opened.pop()) and not opened:
            yield opening, tag.end()
    if opened:
        raise ValueError("the XML is cut short")


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2]
