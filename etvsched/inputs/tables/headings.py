"""Matching headings to our columns, and noticing those that may be a misspelling of one."""

import difflib
import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.values.text import fold
from etvsched.wording import some

# Words that leave the meaning of a name as it is: due_time, allowed gates, release (min).
_FILLERS = re.compile(
    "s|secs?|seconds?|mins?|minutes?|h|hh|mm|ss|hours?|time|date|datetime|timestamp|clock|utc"
    "|local|at|by|on|no|nr|num|number|index|name|ids?|tasks?|jobs?|allowed|list|[0-9]+"
)


class Columns(NamedTuple):
    places: dict[str, int]  # our name → its index in a row
    mistakes: list[str]
    ignored: list[str]


def standard_name(heading: str) -> str:
    """Without what people add to a heading: `# id`, `gate*`, `due (s)`."""
    return fold(heading).strip("#:* ").removesuffix("(s)").removesuffix("[s]").rstrip()


def header_score(cells: Sequence[str], schema: Schema) -> int:
    """How much a row looks like the header."""
    exact = {standard_name(cell) for cell in cells}.intersection(schema.columns)
    if not schema.strict and schema.lacking(exact):
        return 0
    return 2 * len(exact) + len({_resembled(cell, schema) for cell in cells[:50]} - exact - {None})


def match_columns(headings: Sequence[str], schema: Schema, ignore: Collection[str]) -> Columns:
    dropped = set(map(standard_name, ignore))
    columns = Columns({}, [], [])
    others = []
    for place, heading in enumerate(headings):
        name = standard_name(heading)
        if name in columns.places:
            columns.mistakes.append(f"the column {shown(heading)} appears twice; keep one")
        elif name in schema.columns and name not in dropped:
            columns.places[name] = place
        elif heading and name not in dropped:
            others.append(heading)
    if not schema.strict:
        return Columns(columns.places, [], [])
    for heading in others:
        resembled = _resembled(heading, schema)
        if resembled and not _is_covered(resembled, columns.places):
            # Renaming `due (min)` alone would turn its minutes into seconds.
            unit = " (plain numbers in it count as seconds)" if resembled in schema.times else ""
            columns.mistakes.append(
                f"the column {shown(heading)} is not one that is read; if it means {resembled!r}, "
                f"rename it{unit}, and if not, list it under table.ignore_columns"
            )
        else:
            columns.ignored.append(heading)
    return columns


def ignored_warning(headings: Sequence[str], schema: Schema) -> str:
    nearest_first = sorted(headings, key=lambda heading: _resembled(heading, schema) is None)
    return (
        f"ignoring the column{'s' * (len(headings) > 1)} {some(list(map(shown, nearest_first)))}; "
        f"the columns that are read are {', '.join(schema.columns)}"
    )


def _is_covered(name: str, present: Collection[str]) -> bool:
    """Whether the table already says what a column of this name would."""
    if name in ("row", "layer", "column", "slot"):
        return "slot" in present or {"row", "layer", "column"}.issubset(present)
    return name in present


@lru_cache(maxsize=1024)
def _resembled(heading: str, schema: Schema) -> str | None:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:60])
    words = re.findall(r"[^\W\d_]+|[0-9]+", standard_name(spaced))
    core = "".join(word for word in words if not _FILLERS.fullmatch(word))
    if not core:
        names_a_row = {"id", "ids", "task", "job"}.intersection(words)
        return "id" if names_a_row and "id" in schema.columns else None
    for name in schema.columns:
        if any(_is_variant(core, spelling) for spelling in (name, *schema.synonyms.get(name, ()))):
            return name
    return None


def _is_variant(word: str, name: str) -> bool:
    """A run-together name or a slip of the hand. `date` is neither for `gate`."""
    if word[0] != name[0]:
        return False
    if word.startswith(name) and _FILLERS.fullmatch(word[len(name) :]):
        return True
    return sorted(word) == sorted(name) or difflib.SequenceMatcher(None, word, name).ratio() >= 0.82
