"""Task ids and gate names: what may be one, and what a mention of one refers to."""

import re
import unicodedata
from collections.abc import Iterable

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import trim

_LONGEST = 1000
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
WHOLE_AS_DECIMAL = re.compile(r"(\d+)[.,]0+")


def check_name(text: str) -> str:
    if not 0 < len(text) <= _LONGEST or _CONTROL.search(text):
        raise InputError(f"{shown(text)} is not a name of 1 to {_LONGEST} printable characters")
    return text


class Names:
    """Finds a name as typed or else, if only one fits, in another letter case or as 5.0 for 5."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._loose: dict[str, str | None] = {}
        for name in self._exact:
            key = _loose_form(name)
            self._loose[key] = None if key in self._loose else name

    def find(self, mention: str) -> str | None:
        return mention if mention in self._exact else self._loose.get(_loose_form(mention))

    def split(self, cell: str) -> list[str]:
        """The mentions in a cell such as R1|R2. An id may itself hold a bar."""
        mentions = list(dict.fromkeys(filter(None, map(trim, cell.split("|")))))
        if cell not in self._exact:
            return mentions
        if len(mentions) > 1 and self._exact.issuperset(mentions):
            raise InputError(
                f"{shown(cell)} is ambiguous: it is one id, and a list of others; rename that task"
            )
        return [cell]


def _loose_form(name: str) -> str:
    name = unicodedata.normalize("NFKC", name).casefold()
    number = WHOLE_AS_DECIMAL.fullmatch(name)
    return number[1] if number else name
