"""A workbook that is a zip file. Its members are called parts."""

import posixpath
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from etvsched.inputs.files import ZIP, open_zip, read_member
from etvsched.inputs.tables.workbooks.xml_stream import checked_xml, elements


class Relationship(NamedTuple):
    """A reference from one part to another."""

    kind: str  # "worksheet", "styles" and so on
    part: str


class Package:
    """The parts by name. As in Excel, letter case and the direction of slashes do not matter."""

    def __init__(self, data: bytes, path: Path) -> None:
        self._path, self._archive = path, open_zip(data, path)
        self._members = {_key(member.filename): member for member in self._archive.infolist()}
        self._read: dict[str, bytes] = {}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def raw(self, name: str) -> bytes:
        """A part's bytes; empty if there is no such part."""
        return read_member(self._archive, self._members[_key(name)]) if name in self else b""

    def xml(self, name: str) -> bytes:
        """A part as `checked_xml` gives it."""
        if name not in self._read:  # many sheets may name one part
            self._read[name] = checked_xml(self.raw(name), self._path)
        return self._read[name]

    def relationships(self, name: str) -> dict[str, Relationship]:
        """The parts that this one refers to, by the id of the reference."""
        folder, file = posixpath.split(_key(name))
        return {
            link.get("Id", ""): Relationship(
                link.get("Type", "").rpartition("/")[2].lower(),
                _key(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in elements(self.xml(f"{folder}/_rels/{file}.rels"), "Relationship")
        }


def has_part(data: bytes, name: bytes) -> bool:
    """Whether `name` occurs in the directory at the end of a zip file, without unpacking it."""
    if not data.startswith(ZIP):
        return False
    return name in data[max(data.find(b"PK\x01\x02"), len(data) - 2**21) :].lower()


def _key(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/").lower()).lstrip("/")
