"""Small operations on text that all readers share."""

import unicodedata

_SPACES = " \t\r\n\v\f\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000"
_LONGEST_WORD = 100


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
