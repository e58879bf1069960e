"""From the value that a workbook stores in a cell to the text that the table reader parses."""

import math
import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from etvsched.inputs import limits
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.workbooks.number_formats import Section, parse_format
from etvsched.inputs.values.cells import (
    Elapsed,
    FormattedNumber,
    error_value,
    fault,
    formatted_number,
    in_seconds,
    with_unit,
)
from etvsched.inputs.values.numerals import StoredNumber
from etvsched.inputs.values.text import trim
from etvsched.inputs.values.units import time_unit

# Day 0 of the two date systems. The first is right from March 1900 on.
EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_FIRST_DATE = 32  # a smaller count of days is a time past 24:00, not a date in the first month
_LAST_DATE = 2_958_466  # the end of the year 9999, which exports use for "never"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_CLOCK = re.compile(r"T?(\d\d):(\d\d)(?::([\d.]+))?Z?")
_NUMERAL = re.compile(r"[-+]?[\d.,]+")
_WORD = re.compile(r"[^\W\d]+|['′″]")


def plain_text(text: str) -> str:
    """A text cell, trimmed and with plain line ends."""
    if len(text) > limits.MAX_CELL_LENGTH:
        raise limits.PastLimitError(
            f"a cell is longer than the limit of {limits.MAX_CELL_LENGTH:,} characters"
        )
    return trim(text).replace("\r\n", "\n").replace("\r", "\n")


def boolean_text(value: bool) -> str:
    """TRUE or FALSE."""
    return str(value).upper()


def string_text(text: str, code: str) -> str:
    """A text cell. The text section of its format, such as `@" min"`, may give digits a unit."""
    section = parse_format(code).text if "@" in code else None
    if section and any(section.literals) and _NUMERAL.fullmatch(text):
        return _with_meaning(text, _with_unit(text, section, code))
    return text


def number_text(
    value: float, code: str, epoch: datetime = EPOCH_1900, conditional: Iterable[str] = ()
) -> str:
    """A numeric cell under the number format `code`. Under a time format, `value` is in days.

    `conditional` are the formats that rules of conditional formatting may put in place of `code`.
    """
    if isinstance(value, float) and not math.isfinite(value):
        return error_value("#NUM!")
    section = _section_for(value, code)
    if section.kind != "number":
        text = _time_text(value, section, code, epoch)
    else:
        digits = str(int(value)).zfill(section.width) if value == int(value) else repr(value)
        text = StoredNumber(digits)
        if any(section.literals) or section.scale > 1:
            text = _with_meaning(text, _with_literals(value, text, section, code))
    for other in conditional:
        if _meaning(number_text(value, other, epoch)) != _meaning(text):
            reason = f"may have the number format {shown(other)} by conditional formatting"
            return _with_meaning(text, fault(text, f"{reason}; remove that rule"))
    return text


def iso_text(text: str, code: str, epoch: datetime = EPOCH_1900) -> str:
    """A cell whose date, time or duration is stored in ISO 8601, under the format `code`."""
    try:
        span = _iso_span(text, epoch)
    except (ValueError, OverflowError):  # such as 0000-00-00
        return plain_text(text)
    if _section_for(span / _DAY, code).kind == "number":
        code = "h:mm" if "T" in text or ":" in text else "y-m-d"
    return number_text(span / _DAY, code, epoch)


def _iso_span(text: str, epoch: datetime) -> timedelta:
    if parts := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        span = timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
    elif parts := _CLOCK.fullmatch(text):
        span = timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3] or 0))
    else:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        span = moment - epoch
        if (moment.year, moment.month) == (1900, 1) or moment.date().isoformat() == "1899-12-31":
            span = moment - datetime(1899, 12, 31)  # Excel's own day 0
    return span


def _section_for(value: float, code: str) -> Section:
    """A section that only marks zero or negative numbers, as in `0" min";(0);-`, keeps the unit."""
    form = parse_format(code)
    section = form.section_for(value)
    if value > 0 or not form.is_by_sign or section.kind != "number" or _units(section):
        return section
    is_a_word = len(section.literals) == 1 and _WORD.search(section.literals[0])
    return section if is_a_word else form.section_for(1)


def _with_meaning(text: str, as_seen: str | None) -> str:
    """A cell that is `as_seen` in a column of times or slots, and `text` in any other."""
    return formatted_number(text, as_seen) if as_seen else text


def _meaning(cell: str) -> str:
    return cell.as_seen if isinstance(cell, FormattedNumber) else cell


def _with_literals(value: float, text: str, section: Section, code: str) -> str | None:
    """The number with its format's unit or digit pattern; None if the format only decorates."""
    between = section.literals[1:-1]
    if set("".join(between)) & set(":-") and value == int(value) and value >= 0:
        # Digits fill the pattern from the right: 615 in 00\:00, or 1312 in 0-0-00.
        digits = str(int(value)).zfill(len(between) + 1)
        lead = len(digits) - len(between)
        return digits[:lead] + "".join(map("".join, zip(between, digits[lead:], strict=True)))
    if section.scale == 1:
        return _with_unit(text, section, code)
    scaled = StoredNumber(repr(value / section.scale))
    return _with_unit(scaled, section, code) or scaled


def _with_unit(number: str, section: Section, code: str) -> str | None:
    """The number with the section's unit of time, or a fault if its text means something else."""
    literals, units = section.literals, _units(section)
    in_and_after = " ".join(literals[1:] or literals)  # a lone literal is shown in its place
    changes_the_number = "%" in "".join(literals) or re.match(r"[.,]?\d", in_and_after.lstrip())
    is_one_number = len(literals) > 1 and not any(map(str.strip, literals[1:-1]))
    if len(units) == 1 and is_one_number and not changes_the_number:
        return with_unit(number, units.pop())
    if changes_the_number or _WORD.search(in_and_after):
        reason = f"has the number format {shown(code)}, whose text is no unit of time"
        return fault(number, f"{reason}; use s, min or h in it, or the format General")
    return None


def _units(section: Section) -> set[str]:
    """The units of time that a section names after the number, or else before it."""
    before, *rest = section.literals
    after = set(filter(None, map(time_unit, _WORD.findall(" ".join(rest)))))
    return after or set(filter(None, [time_unit(before.strip(" :"))]))


def _time_text(days: float, section: Section, code: str, epoch: datetime) -> str:
    if abs(days) > _LAST_DATE:
        return fault(repr(days), f"is too large for its number format {shown(code)}")
    span = timedelta(milliseconds=round(days * 86_400_000))  # all that a spreadsheet keeps
    if (
        span < timedelta(0)
        or section.kind == "elapsed"
        or (section.kind == "minutes" and span < _HOUR)
    ):
        return in_seconds(span)
    if days < _FIRST_DATE:
        hours, rest = divmod(span, _HOUR)
        text = f"{hours:02}{(datetime.min + rest).time().isoformat()[2:]}"
        return Elapsed(text) if section.kind in ("elapsed hours", "minutes") else text
    moment = epoch + min(span, datetime.max - epoch)
    if moment.time() == time() and section.kind == "date":
        return moment.date().isoformat()
    return moment.isoformat(" ")
