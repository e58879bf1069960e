"""Clock times and timestamps as text: 14:05, 2:05 PM, ISO, 21/12/2026 14:05."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import fold

_STAMP = re.compile(
    r"(?:(?P<day>.*?\d[日일.]?)(?:t|,? | at |_|(?<=日)))?(?P<half_first>[上下]午)? ?"
    r"(?P<hour>[0-9]{1,2})(?::(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]+)?))?)?"
    r" ?(?P<half>[ap]\.? ?m\.?)?"
    r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<hours>[-+][01][0-9]):?(?P<minutes>[0-5][0-9])?)?"
)
_COMPACT_DAY = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _-](?=\d)|(?=\d{4}(?:\d\d)?$))")
_COMPACT_CLOCK = re.compile(r"^(\d+[-/.]\w+[-/.]\d+[t ])(\d\d)(\d\d)(\d\d)?(?=$|[-+z.,]| ?utc)")
_IN_WORDS = re.compile(r"(\d{1,2}) ?[时時点點시] ?(\d{1,2}) ?[分분](?: ?(\d{1,2}) ?[秒초])?$")
_HALVES = {"午前": "上午", "오전": "上午", "午後": "下午", "오후": "下午"}
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_DATE_FORMATS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


class Timestamp(NamedTuple):
    day: date | None
    clock: timedelta  # since midnight; without a day it may pass 24 hours, as in 25:30
    zone: timezone | None


def parse_timestamp(text: str, date_order: str | None = None) -> Timestamp | None:
    """None when the text has no time of day in it."""
    parts = _match(text)
    if not parts:
        return None
    hour, half = int(parts["hour"]), parts["half"] or parts["half_first"]
    if half:
        if hour > 12:
            raise InputError(f"{shown(text)} has AM or PM, so its hour must be from 1 to 12")
        hour = hour % 12 + 12 * (half[0] in "p下")
    second = float((parts["second"] or "0").replace(",", "."))
    clock = timedelta(hours=hour, minutes=int(parts["minute"] or 0), seconds=second)
    if clock > timedelta(hours=24 if parts["day"] else 48):
        raise InputError(f"{shown(text)} is not a time of day from 00:00 to 24:00")
    day = _parse_day(parts["day"], date_order, text) if parts["day"] else None
    return Timestamp(day, clock, _zone(parts))


def is_date(text: str) -> bool:
    """Whether the text is a day with no time of day, in either order of day and month."""
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            return bool(_parse_day(fold(text), order, text))
    return False


def infer_date_order(texts: Iterable[str]) -> str | None:
    """`dmy` or `mdy`, when a date such as 21/12/2026 proves one and no date proves the other."""
    orders = set()
    for text in texts:
        parts = _match(text)
        if parts and (numbers := _DAY_AND_MONTH.fullmatch(parts["day"] or "")):
            orders.add(_proven_order(numbers))
    orders.discard(None)
    return orders.pop() if len(orders) == 1 else None


def parse_start(text: str) -> str:
    """`model.start_time` in ISO form."""
    stamp = parse_timestamp(text)
    if stamp is None or stamp.clock >= timedelta(days=1):
        raise InputError(
            f"{shown(text)} is neither a time of day such as 14:05 "
            "nor a date and time such as 2026-03-01 14:05"
        )
    moment = datetime.combine(stamp.day or date.min, time(), stamp.zone) + stamp.clock
    return moment.isoformat() if stamp.day else moment.timetz().isoformat()


def _match(text: str) -> re.Match[str] | None:
    tidy = _COMPACT_DAY.sub(r"\1-\2-\3t", fold(text).removesuffix(" uhr"))
    tidy = _COMPACT_CLOCK.sub(lambda m: f"{m[1]}{m[2]}:{m[3]}:{m[4] or '00'}", tidy)
    if not tidy.isascii():
        tidy = _IN_WORDS.sub(lambda m: f"{m[1]}:{int(m[2]):02}:{int(m[3] or 0):02}", tidy)
        for half, in_chinese in _HALVES.items():
            tidy = tidy.replace(half, in_chinese)
    parts = _STAMP.fullmatch(tidy)
    return parts if parts and (parts["minute"] or parts["half"]) else None


def _zone(parts: re.Match[str]) -> timezone | None:
    if not parts["zone"]:
        return None
    hours = parts["hours"] or "+0"
    minutes = int(hours[0] + (parts["minutes"] or "0"))
    return timezone(timedelta(hours=int(hours), minutes=minutes))


def _proven_order(numbers: re.Match[str]) -> str | None:
    if int(numbers[1]) > 12:
        return "dmy"
    return "mdy" if int(numbers[3]) > 12 else None


def _parse_day(day: str, date_order: str | None, text: str) -> date:
    formats: tuple[str, ...] = _DATE_FORMATS
    if numbers := _DAY_AND_MONTH.fullmatch(day):
        order = date_order or _proven_order(numbers)
        # Nobody puts the month first in a date written with points.
        if order is None and numbers[2] != "." and int(numbers[1]) != int(numbers[3]):
            raise InputError(
                f"{shown(text)} is ambiguous: either number may be the day or the month; "
                "write the date as YYYY-MM-DD, or for a table set table.date_order to dmy or mdy"
            )
        year = "%Y" if len(numbers[4]) == 4 else "%y"
        formats = (f"%m %d {year}" if order == "mdy" else f"%d %m {year}",)
    words = " ".join(re.findall("[a-z]+|[0-9]+", day))
    for form in formats:
        with suppress(ValueError):
            return datetime.strptime(words, form).date()
    raise InputError(f"{shown(text)} does not begin with a valid date; write it as YYYY-MM-DD")
