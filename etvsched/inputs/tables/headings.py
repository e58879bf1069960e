"""Matching headings to our columns, and noticing those that may be a misspelling of one."""

import difflib
import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.values.text import fold, lazy_pattern
from etvsched.inputs.values.time_zones import ABBREVIATION, IANA_NAME
from etvsched.wording import some

# Words that leave the meaning of a name as it is: due_time, allowed gates, release (min).
_FILLERS = lazy_pattern(
    "s|secs?|seconds?|mins?|minutes?|h|hh|mm|ss|hours?|time|date|datetime|timestamp|clock|utc"
    "|local|at|by|on|no|nr|num|number|index|name|ids?|tasks?|jobs?|allowed|list|[0-9]+"
)


_UTC = r"(?:utc|gmt)(?: ?[-+][01]?[0-9](?::?[0-5][0-9])?)?|zulu"
_ZONE_AT_END = lazy_pattern(
    r"(?P<rest>.*?)(?:[ _]*[(\[](?:[^()]*[ ,])?"
    rf"(?P<bracketed>{_UTC}|z|{IANA_NAME}|(?-i:(?=[A-Z]+\b))(?:{ABBREVIATION}))[)\]]"
    rf"|(?:[ _/-]+|(?-i:(?<=[a-z])(?=U)))(?P<bare>{_UTC}|ces?t|mes?z))",
    re.I | re.S,
)


def standard_name(heading: str) -> str:
    """Without what people add to a heading: `# id`, `gate*`, `due (s)`."""
    return fold(heading).strip("#:* ").removesuffix("(s)").removesuffix("[s]").rstrip()


def zone_in(heading: str) -> tuple[str, str | None]:
    """The heading without the time zone at its end, and that zone: `STD (UTC)`, `due_utc`."""
    found = _ZONE_AT_END.fullmatch(heading.strip()) if len(heading) < 100 else None
    if not found:
        return heading, None
    zone = found["bracketed"] or found["bare"]
    return found["rest"], zone if "/" in zone else fold(zone)


def near_miss(heading: str, schema: Schema, present: Collection[str]) -> str | None:
    """The message for an unread heading that seems to mean a column which is not `present`."""
    name = resembled(heading, schema)
    if not name or _is_covered(name, present):
        return None
    # Renaming `due (min)` alone would turn its minutes into seconds.
    unit = " (plain numbers in it count as seconds)" if name in schema.times else ""
    return (
        f"the column {shown(heading)} is not one that is read; if it means {name!r}, "
        f"rename it{unit}, and if not, list it under table.ignore_columns; "
        f"{schema.columns_setting}: {{{name}: {shown(heading)}}} reads it as it is"
    )


def ignored_warning(headings: Sequence[str], schema: Schema) -> str:
    nearest_first = sorted(headings, key=lambda heading: resembled(heading, schema) is None)
    named = {optional_column(heading, schema) for heading in headings}
    optional = [name for name in schema.mapped_only if name in named]
    if_named = f"; {' and '.join(optional)} only if {schema.columns_setting} names " + (
        "them" if len(optional) > 1 else "it"
    )
    return (
        f"ignoring the column{'s' * (len(headings) > 1)} {some(list(map(shown, nearest_first)))}; "
        f"the columns that are read are {', '.join(schema.columns)}"
        + (if_named if optional else "")
    )


def optional_column(heading: str, schema: Schema) -> str | None:
    """The column of `schema.mapped_only` that the heading spells, as `Handling time (s)` does."""
    name = "_".join(words_of(heading.partition("(")[0]))
    return name if name in schema.mapped_only else None


def words_of(heading: str) -> list[str]:
    """The words and numbers of `dueDate` or `tw_early 2`, in lower case."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:60])
    return re.findall(r"[^\W\d_]+|[0-9]+", standard_name(spaced))


def _is_covered(name: str, present: Collection[str]) -> bool:
    """Whether the table already says what a column of this name would."""
    if name in ("row", "layer", "column", "slot"):
        return "slot" in present or {"row", "layer", "column"}.issubset(present)
    return name in present


@lru_cache(maxsize=1024)
def resembled(heading: str, schema: Schema) -> str | None:
    """Our column that the heading is a synonym, a longer form or a misspelling of."""
    words = words_of(heading)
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
