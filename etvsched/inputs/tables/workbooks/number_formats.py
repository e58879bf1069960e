"""What a number format, such as `0" min"` or `[mm]:ss`, says about the number in a cell."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal["number", "date", "clock", "minutes", "elapsed hours", "elapsed"]

# Formats that a workbook names by number alone (ECMA-376, 18.8.30). Only their kind matters here.
# From 27 on they depend on the language: Chinese, Japanese, Korean and Thai. Where one language
# has a date and another a time, a date stands here, since the value then shows which it is.
BUILT_IN = {
    1: "0",
    **dict.fromkeys((*range(14, 18), *range(27, 37), *range(50, 59), *range(71, 75), 81), "y-m-d"),
    **dict.fromkeys((*range(18, 23), 32, 33, 75, 76, 77), "h:mm"),
    **dict.fromkeys((45, 47, 78, 80), "mm:ss"),
    **dict.fromkeys((46, 79), "[h]:mm:ss"),
}

_TOKEN = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^]]*\]?|general|g/标准|g/標準|am/pm|a/p|e[-+]|.', re.I)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_GENERAL = ("general", "g/标准", "g/標準")
_DIGITS = ("0", "#", "?")
_LONGEST = 255  # in Excel


class NumberFormat(NamedTuple):
    """What a format code shows: a number, or which kind of date or time."""

    code: str
    kind: Kind
    literals: tuple[str, ...] = ()  # the text before, between and after the digits
    scale: int = 1  # each comma after the digits shows the number in thousands


@lru_cache(maxsize=4096)
def parse_format(code: str) -> NumberFormat:
    """The first section decides, which is the one for positive numbers."""
    tokens = _TOKEN.findall(code[:_LONGEST])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    signs = [token.lower() for token in tokens]
    if elapsed := next(filter(None, map(_ELAPSED.fullmatch, signs)), None):
        return NumberFormat(code, "elapsed hours" if "h" in elapsed[1] else "elapsed")
    # Programs write `0 min` without quotes, though Excel itself would add them.
    first = next((s for s in signs if s in (*_DIGITS, *_GENERAL, *"ymdhs")), "")
    if first in tuple("ymdhs"):
        return NumberFormat(code, _kind_of_time(set(signs)))
    return _number_format(code, tokens)


def _kind_of_time(signs: set[str]) -> Kind:
    if "h" in signs:
        return "clock"
    return "minutes" if "s" in signs and not signs & {"y", "d"} else "date"


def _number_format(code: str, tokens: list[str]) -> NumberFormat:
    literals, commas = [""], 0
    for token in tokens:
        if token in _DIGITS or token.lower() in _GENERAL:
            literals.append("")
            commas = 0
        elif token == ",":
            commas += 1
        elif token[0] in '"\\':
            literals[-1] += token[1:].removesuffix('"') if token[0] == '"' else token[1:]
        elif token.startswith("[$"):  # a currency sign, which some use for a unit
            literals[-1] += token[2:-1].partition("-")[0]
        elif len(token) == 1 and token not in ".@":
            literals[-1] += token
    return NumberFormat(code, "number", tuple(literals), 1000**commas)
