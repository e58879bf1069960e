"""Small operations on text that all readers share."""

import re
import unicodedata
from typing import Any, cast

_SPACES = " \t\r\n\v\f\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000"
_LONGEST_WORD = 100


class _LazyPattern:
    def __init__(self, pattern: str, flags: int) -> None:
        self._arguments = pattern, flags

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(re.compile(*self._arguments), name))
        return found


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """As `re.compile`, but on first use. Most patterns serve rare input, and slow every start."""
    return cast(re.Pattern[str], _LazyPattern(pattern, flags))


def trim(text: str) -> str:
    return text.strip(_SPACES)


def fold(text: str) -> str:
    """A keyword, number or time in lower case, with ASCII for full-width signs and single spaces.

    Text too long to be one gives "", which keeps it away from patterns that backtrack.
    """
    if len(text) > _LONGEST_WORD:
        return ""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
