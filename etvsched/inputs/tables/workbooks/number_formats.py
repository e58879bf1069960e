"""What a number format, such as `0" min"` or `[mm]:ss`, says about the number in a cell."""

import re
from functools import lru_cache
from itertools import pairwise
from operator import eq, ge, gt, le, lt, ne
from typing import Literal, NamedTuple

Kind = Literal["number", "date", "clock", "minutes", "elapsed hours", "elapsed"]

# Formats that a workbook names by number alone (ECMA-376, 18.8.30). Only their kind matters here.
# From 27 on they depend on the language: Chinese, Japanese, Korean and Thai. Where one language
# has a date and another a time, a date stands here, since the value then shows which it is.
BUILT_IN = {
    1: "0",
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 18), *range(27, 37), *range(50, 59), *range(71, 75), 81), "y-m-d"),
    **dict.fromkeys((*range(18, 23), 32, 33, 75, 76, 77), "h:mm"),
    **dict.fromkeys((45, 47, 78, 80), "mm:ss"),
    **dict.fromkeys((46, 79), "[h]:mm:ss"),
}

_TOKEN = re.compile(
    r'"[^"]*"?|\\.|[_*].|\[[^]]*\]?|general|g/标准|g/標準|am/pm|a/p|e[-+]|(?<=\?)/[?\d]+|.',
    re.I | re.S,
)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_CONDITION = re.compile(
    r"\[\s*([<>]=?|=|<>|!=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*\]", re.I
)
_OPERATORS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne, "!=": ne}
_PLACEHOLDERS = "0", "#", "?", "@", "general", "g/标准", "g/標準"  # where the value is shown
_MAX_LENGTH = 1024  # Excel allows 255 characters; a code made from an .ods style is longer


class Section(NamedTuple):
    """One of the parts, between semicolons, of a format code."""

    kind: Kind = "number"
    literals: tuple[str, ...] = ("", "")  # the text before, between and after the placeholders
    scale: int = 1  # each comma after the digits shows the number in thousands
    width: int = 0  # of a section of nothing but zeros, which shows 7 as 007
    condition: tuple[str, float] | None = None  # an operator and a number, as in [>=100]


class NumberFormat(NamedTuple):
    """A format code: its sections for numbers, and the one for text (ECMA-376, 18.8.31)."""

    sections: tuple[Section, ...]
    text: Section | None

    def section_for(self, value: float) -> Section:
        """The first section whose condition `value` meets, or else that of General."""
        for section in self.sections:
            if not section.condition:
                return section
            operator, bound = section.condition
            if _OPERATORS[operator](value, bound):
                return section
        return Section()

    @property
    def is_by_sign(self) -> bool:
        """Whether the sections only tell positive, negative and zero apart."""
        return all(not section.condition or section.condition[1] == 0 for section in self.sections)


@lru_cache(maxsize=4096)
def parse_format(code: str) -> NumberFormat:
    """Split a format code into sections, and give them the conditions that their order implies."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_MAX_LENGTH] or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = list(map(_section, parts))
    text = None
    if "@" in parts[-1] or (len(parts) == 4 and not sections[2].condition):
        text = sections.pop() if len(sections) > 1 else sections[0]
    implied = {1: [], 2: [">="]}.get(len(sections), [">", "<"])
    for index, operator in enumerate(implied):
        sections[index] = sections[index]._replace(
            condition=sections[index].condition or (operator, 0)
        )
    return NumberFormat(tuple(sections), text)


def _section(tokens: list[str]) -> Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (found[1], float(found[2])) if found else None
    if (kind := _kind([token.lower() for token in tokens])) != "number":
        return Section(kind, condition=condition)
    shown = [t for t in tokens if t[0] not in "[_*" or re.match(r"\[\$[^-\]]", t)]  # no colours
    literals, commas = [""], 0
    for before, token in pairwise(["", *shown]):
        if token.lower() in _PLACEHOLDERS:
            literals.append("")
            commas *= before != ","  # between digits, a comma only groups them
        elif token == "," and len(literals) > 1 and not literals[-1]:
            commas += 1
        elif token[0] in '"\\':
            literals[-1] += token[1:].removesuffix('"') if token[0] == '"' else token[1:]
        elif token[0] == "[":  # a currency sign, which some use for a unit
            literals[-1] += token[2:-1].partition("-")[0]
        elif len(token) == 1 and token != ".":
            literals[-1] += token
    width = len(shown) if set(shown) == {"0"} else 0
    return Section(kind, tuple(literals), 1000**commas, width, condition)


def _kind(tokens: list[str]) -> Kind:
    if elapsed := next(filter(None, map(_ELAPSED.fullmatch, tokens)), None):
        return "elapsed hours" if "h" in elapsed[1] else "elapsed"
    # Programs write `0 min` without quotes, though Excel itself would add them.
    first = next((token for token in tokens if token in (*_PLACEHOLDERS, *"ymdhs")), None)
    if first is None or first in _PLACEHOLDERS:
        return "number"
    if "h" in tokens:
        return "clock"
    return "minutes" if "s" in tokens and not {"y", "d"} & set(tokens) else "date"
