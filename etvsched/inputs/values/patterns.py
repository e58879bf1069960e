"""Matching cells against a user's values with the wildcards * and ?."""

import fnmatch
import re
import unicodedata
from collections.abc import Iterable

from etvsched.inputs.values.names import WHOLE_AS_DECIMAL


class Patterns:
    """Letter case and the width of spaces do not count, and 5 also matches 5.0."""

    def __init__(self, patterns: Iterable[str]) -> None:
        # A bracket is an ordinary character here.
        each = [fnmatch.translate(_plain(text).replace("[", "[[]")) for text in patterns]
        self._any = re.compile("|".join(f"({pattern})" for pattern in each) or "(?!)")
        self._seen: dict[str, int | None] = {}

    def first_match(self, cell: str) -> int | None:
        """The index of the first pattern that fits the whole cell."""
        if cell not in self._seen:
            text = _plain(cell)
            found = self._any.match(text)
            if whole := WHOLE_AS_DECIMAL.fullmatch(text):
                both = filter(None, (found, self._any.match(whole[1])))
                found = min(both, key=lambda match: match.lastindex or 0, default=None)
            self._seen[cell] = found.lastindex - 1 if found and found.lastindex else None
        return self._seen[cell]

    def __contains__(self, cell: str) -> bool:
        return self.first_match(cell) is not None


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
