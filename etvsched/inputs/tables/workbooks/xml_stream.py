"""The XML of a workbook, read piece by piece and by local names.

Namespaces are passed over, since Strict Open XML differs from the usual kind in little else.
"""

import codecs
import re
from collections.abc import Iterator
from functools import lru_cache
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
    tags = re.compile(rb"<(/?)(?:\w{1,20}+:)?" + name.encode() + rb"(?=[\s/>])[^<>]*+>")
    found: list[tuple[dict[str, str], bytes]] = []
    depth, opening = 0, root
    for tag in tags.finditer(xml):
        if tag[0].endswith(b"/>"):
            continue
        if not tag[1] and depth == 0:
            opening = tag
        depth += -1 if tag[1] else 1
        if depth == 0:
            alone = root[0] + opening[0][:-1] + b"/>" + closing
            body = root[0] + xml[opening.start() : tag.end()] + closing
            found.append((attributes(next(elements(alone, name))), body))
        if len(found) > limits.MAX_SHEETS:
            return found
    if depth:
        raise ValueError("the XML is cut short")
    return found


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2]
