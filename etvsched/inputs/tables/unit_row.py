"""The unit of a whole column, from a row of units beside the header or from its heading."""

import re
from collections.abc import Mapping, Sequence

from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.values.cells import with_unit
from etvsched.inputs.values.text import fold, lazy_pattern
from etvsched.inputs.values.units import time_unit

_NO_UNIT = lazy_pattern(
    r"[-–—/#]*|units?|text|string|int(eger)?|n[or]\.?|num(ber)?|id|code|n/?a|单位|einheit"
    r"|in ?[/|] ?out|i/o|r(ow)?-l(ayer)?-c(ol|olumn)?"
)
_SELF_EXPLAINING = lazy_pattern(r"([ymd./-]{6,}[ t])?hh?:mm(:ss)?|(local |date ?)?time|clock|local")
_PATTERNS = ("hhmm", "hhmmss", "mm:ss")
_UNIT_WORD = lazy_pattern(r"s|ms|secs?|seconds|sekunden|mins?|minutes|minuten|h|hours|hhmm(ss)?")
_NUMBER = lazy_pattern(r"[-+]?[\d.,' ]*\d")


def heading_unit(heading: str, others: Sequence[str]) -> str | None:
    """The unit of `Ready (min)`, `due [s]` or `ready_minutes`, among the `others` of its header."""
    text = fold(heading).strip("#:* ")
    if found := re.search(r"[(\[]([^()\[\]]+)[)\]]$", text):
        return None if found[1] == "std" else _time_unit(found[1])  # STD is a departure too
    word = re.split("[ _]", text)[-1]
    is_minimum = word == "min" and text.removesuffix("min") + "max" in map(fold, others)
    if word == text or is_minimum or not _UNIT_WORD.fullmatch(word):
        return None
    return _time_unit(word)


def row_units(cells: Mapping[str, str], schema: Schema) -> dict[str, str] | None:
    """The units of the time columns, or None if this is no row of units."""
    bare = {name: fold(cell).strip("()[]<> ") for name, cell in cells.items()}
    if any(map(str.isdigit, "".join(bare.values()))):
        return None
    timed = (*schema.times, *schema.durations)
    times = {name: text for name, text in bare.items() if name in timed}
    units = {name: unit for name, text in times.items() if (unit := _time_unit(text))}
    if not all(name in units or _says_nothing(text) for name, text in times.items()):
        return None
    if units or any(map(_SELF_EXPLAINING.fullmatch, times.values())):
        return units
    # Any words in brackets pass as a description. A lone word, such as NA, may be a name.
    described = all(_says_nothing(text) or text != fold(cells[name]) for name, text in bare.items())
    return {} if described and len(cells) > 1 else None


def in_unit(cell: str, unit: str) -> str:
    """The cell as it would be written with its own unit."""
    if unit == "mm:ss":
        parts = re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])", cell)
        return f"{int(parts[1]) * 60 + int(parts[2])} s" if parts else cell
    if not _NUMBER.fullmatch(cell):
        return cell
    if unit in _PATTERNS:
        return ":".join(re.findall("..?", cell.zfill(len(unit))))
    return with_unit(cell, unit)


def _time_unit(text: str) -> str | None:
    text = text.removeprefix("in ")
    return text if text in _PATTERNS else time_unit(text)


def _says_nothing(text: str) -> bool:
    return bool(_NO_UNIT.fullmatch(text) or _SELF_EXPLAINING.fullmatch(text))
