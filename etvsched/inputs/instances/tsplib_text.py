"""The fields and sections of a TSPLIB file, with a record of which ones were used."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.instances.matrix_text import Numbers
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import line_at

_ENTRY = re.compile(r"\s*+([^\s:=]*+)[ \t:=]*+")
_MOST_ENTRIES = 1000
_REMARKS = ("NAME", "COMMENT")
_OF_NO_EFFECT = ("DISPLAY_DATA_TYPE", "NODE_COORD_TYPE")  # they describe a section
# Sections that cannot change the best route. Any other may, and so may these fields.
_HARMLESS = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION", "TOUR_SECTION")
_CONSTRAINTS = (
    "CAPACITY",
    "DISTANCE",
    "SALESMEN",
    "VEHICLES",
    "SERVICE_TIME",
    "SCALE",
    "FIXED_EDGES",
)


class Entry(NamedTuple):
    key: str
    start: int  # of its value in the text
    end: int


class TsplibText:
    def __init__(self, path: Path, text: str) -> None:
        self.path, self._text = path, text
        self._entries: dict[str, Entry] = {}
        self._used = {*_REMARKS, *_OF_NO_EFFECT}
        self._after_end = len(text)
        self._capitals = text.encode("ascii", "replace").upper()  # quicker to search
        self._split()

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def word(self, key: str) -> str | None:
        """The first word of a field. Some files go on with a remark."""
        self._used.add(key)
        words = self._value(self._entries[key]).split() if key in self else []
        return words[0] if words else None

    def choice(self, key: str, choices: tuple[str, ...], why: str = "") -> str | None:
        word = self.word(key)
        if word and word.upper() not in choices:
            listed = "one of " * (len(choices) > 1) + ", ".join(choices)
            raise InputError(f"{self.where(key)} is {shown(word)}; {why}it must be {listed}")
        return word and word.upper()

    def numbers(self, key: str, most: int | None = None) -> Numbers:
        if key not in self:
            raise InputError(f"{self.path}: there is no {key}")
        self._used.add(key)
        return Numbers(self.path, self._text, *self._entries[key][1:], most)

    def where(self, key: str) -> str:
        return f"{self.path}, line {line_at(self._text, self._entries[key].start)}: {key[:60]}"

    def account_for_the_rest(self, warn: Callable[[str], None]) -> None:
        """What was not used stops the reading if it may change the problem, and else is named."""
        unused = [entry for key, entry in self._entries.items() if key not in self._used]
        binding = [entry.key for entry in unused if self._binds(entry)]
        if binding:
            raise InputError(
                *(
                    f"{self.where(key)} is not supported, and without it the answer would be one "
                    "to another problem; remove it to solve that problem"
                    for key in binding
                )
            )
        for entry in unused[:10]:
            warn(f"{self.where(entry.key)} is ignored")
        if rest := self._text[self._after_end :].strip():
            warn(f"{self.path}: what follows EOF is ignored: {shown(rest[:100])}")

    def _binds(self, entry: Entry) -> bool:
        value = self._value(entry)
        if entry.key.endswith("_SECTION"):
            is_empty = value in ("", "-1") or (entry.key, value.split()) == (
                "DEPOT_SECTION",
                ["1", "-1"],
            )
            return entry.key not in _HARMLESS and not is_empty
        return entry.key in _CONSTRAINTS and (entry.key, value) not in (
            ("SALESMEN", "1"),
            ("VEHICLES", "1"),
        )

    def _value(self, entry: Entry) -> str:
        return self._text[entry.start : min(entry.end, entry.start + 1000)].strip()

    def _split(self) -> None:
        text, position = self._text, 0
        if b"_SECTION" not in self._capitals and re.match(r"\s*+\d", text):  # a bare matrix
            position = self._section_end(0)
            self._add(Entry("EDGE_WEIGHT_SECTION", 0, position))
        for _ in range(_MOST_ENTRIES):
            found = _ENTRY.match(text, position)
            if not found or found.end() == position or not found[0].strip():
                return
            key, start = found[1].upper(), found.end()
            if key == "EOF":
                self._after_end = start
                return
            line_end = text.find("\n", start) % (len(text) + 1)  # or the end of the text
            position = self._section_end(start) if key.endswith("_SECTION") else line_end
            self._add(Entry(key, start, position))
        if b"_SECTION" in self._capitals[position:]:
            raise InputError(f"{self.path}: the header has more than {_MOST_ENTRIES:,} lines")

    def _section_end(self, start: int) -> int:
        """Where the next keyword begins."""
        capitals, end = self._capitals, len(self._text)
        for sign in (b":", b"_SECTION", b"EOF"):
            if (found := capitals.find(sign, start, end)) >= 0:
                end = found
        if capitals.startswith(b"EOF", end) or end == len(capitals):
            return end
        window = max(start, end - 100)
        keyword = re.search(rb"[A-Z_]\w*+[ \t]*+$", capitals[window:end])
        return window + keyword.start() if keyword else end

    def _add(self, entry: Entry) -> None:
        first = self._entries.setdefault(entry.key, entry)
        is_keyword = entry.key.endswith(("_SECTION", "_FORMAT", "TYPE", "DIMENSION"))
        if (
            is_keyword
            and self._text[first.start : first.end].strip()
            != self._text[entry.start : entry.end].strip()
        ):
            raise InputError(f"{self.where(entry.key)} is given again further on; keep one")
