"""From the value that a workbook stores in a cell to the text that the table reader parses."""

import math
import re
from datetime import datetime, time, timedelta

from etvsched.inputs import limits
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.workbooks.number_formats import NumberFormat, parse_format
from etvsched.inputs.values.cells import (
    Elapsed,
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
_LAST_DATE = 2_900_000  # in the year 9839
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_CLOCK = re.compile(r"T?(\d\d):(\d\d)(?::([\d.]+))?Z?")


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


def number_text(value: float, code: str, epoch: datetime = EPOCH_1900) -> str:
    """A numeric cell under the number format `code`. Under a time format, `value` is in days."""
    if isinstance(value, float) and not math.isfinite(value):
        return error_value("#NUM!")
    form = parse_format(code)
    if form.kind != "number":
        return _time_text(value, form, epoch)
    if value == int(value):
        width = len(code) if set(code) == {"0"} else 0  # 7 shown as 007
        text = StoredNumber(str(int(value)).zfill(width))
    else:
        text = StoredNumber(repr(value))
    if any(form.literals) and (seen := _with_literals(value, text, form)):
        return formatted_number(text, seen)
    return text


def iso_text(text: str, code: str, epoch: datetime = EPOCH_1900) -> str:
    """A cell whose date, time or duration is stored in ISO 8601, under the format `code`."""
    try:
        span = _iso_span(text, epoch)
    except (ValueError, OverflowError):  # such as 0000-00-00
        return plain_text(text)
    if parse_format(code).kind == "number":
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


def _with_literals(value: float, text: str, form: NumberFormat) -> str | None:
    """The number with its format's unit or digit pattern; None if the format only decorates."""
    before, *between = form.literals
    after = between.pop() if between else ""
    if set("".join(between)) & set(":-") and value == int(value) and value >= 0:
        # Digits fill the pattern from the right: 615 in 00\:00, or 1312 in 0-0-00.
        digits = str(int(value)).zfill(len(between) + 1)
        lead = len(digits) - len(between)
        return digits[:lead] + "".join(map("".join, zip(between, digits[lead:], strict=True)))
    words = re.findall(r"[^\W\d]+|['′″]", "".join(between) + " " + after)
    units = [unit for word in (*words, before.strip(" :")) if (unit := time_unit(word))]
    if units and not any(map(str.strip, between)):
        amount = text if form.scale == 1 else StoredNumber(repr(value / form.scale))
        return with_unit(amount, units[0])
    if words:
        reason = f"has the number format {shown(form.code)}, whose text is no unit of time"
        return fault(text, f"{reason}; use s, min or h in it, or the format General")
    return None


def _time_text(days: float, form: NumberFormat, epoch: datetime) -> str:
    if abs(days) > _LAST_DATE:
        return fault(repr(days), f"is too large for its number format {shown(form.code)}")
    span = timedelta(milliseconds=round(days * 86_400_000))  # all that a spreadsheet keeps
    if span < timedelta(0) or form.kind == "elapsed" or (form.kind == "minutes" and span < _HOUR):
        return in_seconds(span)
    if days < _FIRST_DATE:
        hours, rest = divmod(span, _HOUR)
        text = f"{hours:02}{(datetime.min + rest).time().isoformat()[2:]}"
        return Elapsed(text) if form.kind in ("elapsed hours", "minutes") else text
    moment = epoch + span
    if moment.time() == time() and form.kind == "date":
        return moment.date().isoformat()
    return moment.isoformat(" ")
