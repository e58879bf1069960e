"""Clock times and timestamps as text: 14:05, 2:05 PM, ISO, 21/12/2026 14:05, 02MAR26 0605Z."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import fold, lazy_pattern
from etvsched.inputs.values.time_zones import ABBREVIATION, IANA_NAME, LOCAL, fixed_zone, iana_name

NO_YEAR = 4  # stands in for the year of a date such as 29FEB; a leap year

_LOCAL_MARKS = ("l", "lt", "loc", "local")
_ZONE_WORD = "|".join(("z|zulu|utc|gmt", *_LOCAL_MARKS, ABBREVIATION))
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DAYS_LATER = r"\(?(?P<later>[-+][0-9])(?: ?d| days?)?\)?"
_STAMP = lazy_pattern(
    rf"(?:(?P<day>.*?\d[日일.]?|(?:[a-z]+,? )?\d\d?[ -]?{_MONTH})(?:t|,? | at |_|(?<=日)))?"
    r"(?P<half_first>[上下]午)? ?"
    r"(?P<hour>[0-9]{1,2})(?::(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]+)?))?)?"
    r" ?(?P<half>[ap]\.? ?m\.?)?"
    r" ?(?:(?P<offset>(?:utc|gmt)?[-+][01][0-9]:?(?:[0-5][0-9])?|(?:utc|gmt)[-+][0-9](?::[03]0)?)"
    rf"(?: \(?(?:{_ZONE_WORD})\)?)?|\(?(?P<zone>{_ZONE_WORD})\)?)?(?: ?{_DAYS_LATER})?"
)
_NAMED_ZONE = lazy_pattern(rf" ?(?:\[!?([A-Za-z][\w+/-]*)\]|\(?\b({IANA_NAME})\)?)$", re.I)
_COMPACT_DAY = lazy_pattern(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _-](?=\d)|(?=\d{4}(?:\d\d)?z?$))")
_AIRLINE_DAY = lazy_pattern(r"^(\d\d?[a-z]{3}(?:\d\d|\d{4})?)[/:](?=\d{4}(?!\d)|\d\d:\d\d)")
_CLOCK_ENDS = rf"(?=$|[-+.,]| ?[(+]| ?(?:{_ZONE_WORD})\b)"
_COMPACT_CLOCK = lazy_pattern(
    rf"^((?:[a-z]+,? )?(?:\d+[-/.]\w+[-/.]\d+|\d\d?[ -]?{_MONTH}(?: ?\d\d| ?\d{{4}})?)[t ])"
    rf"(\d\d)(\d\d)(\d\d)?{_CLOCK_ENDS}"
)
_MARKED_CLOCK = lazy_pattern(rf"^(\d\d)(\d\d)(?= ?(?:{_ZONE_WORD})\b| ?{_DAYS_LATER}$)")
_IN_WORDS = lazy_pattern(r"(\d{1,2}) ?[时時点點시] ?(\d{1,2}) ?[分분](?: ?(\d{1,2}) ?[秒초])?$")
_HALVES = {"午前": "上午", "오전": "上午", "午後": "下午", "오후": "下午"}
_WEEKDAY = lazy_pattern(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_DAY_AND_MONTH = lazy_pattern(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_DATE_FORMATS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


class Timestamp(NamedTuple):
    """A time of day as it was written, with its date and zone if it has them."""

    day: date | None  # in the year `NO_YEAR`, if it names none
    clock: timedelta  # since midnight; without a day it may pass 24 hours, as in 25:30
    zone: str | None  # an offset, an IANA name, an abbreviation in lower case, or `LOCAL`
    days_later: int | None = None  # 1 in the airlines' 00:10+1


def parse_timestamp(text: str, date_order: str | None = None) -> Timestamp | None:
    """None when the text has no time of day in it."""
    parts, named_zone = _match(text)
    if not parts:
        return None
    hour, half = int(parts["hour"]), parts["half"] or parts["half_first"]
    if half:
        if hour > 12:
            raise InputError(f"{shown(text)} has AM or PM, so its hour must be from 1 to 12")
        hour = hour % 12 + 12 * (half[0] in "p下")
    second = float((parts["second"] or "0").replace(",", "."))
    clock = timedelta(seconds=3600 * hour + 60 * int(parts["minute"] or 0) + second)
    if clock > timedelta(hours=24 if parts["day"] else 48):
        raise InputError(f"{shown(text)} is not a time of day from 00:00 to 24:00")
    if parts["later"] and parts["second"] and parts["day"] and text[-1].isdigit():
        raise InputError(
            f"{shown(text)} is ambiguous: write an offset from UTC as +01:00, a later day as (+1)"
        )
    try:
        day = _parse_day(parts["day"], date_order) if parts["day"] else None
    except InputError as error:
        raise InputError(f"{shown(text)} {error}") from None
    named_zone = named_zone and iana_name(named_zone)
    zone = parts["offset"] or (LOCAL if parts["zone"] in _LOCAL_MARKS else parts["zone"])
    later = int(parts["later"]) if parts["later"] else None
    return Timestamp(day, clock, zone or named_zone, later)


def has_time_of_day(text: str) -> bool:
    return _match(text)[0] is not None


def has_date(text: str) -> bool:
    """Whether the text is a date with a time of day."""
    parts = _match(text)[0]
    return bool(parts and parts["day"])


@lru_cache(maxsize=1024)
def is_date(text: str) -> bool:
    """Whether the text is a day with no time of day, in either order of day and month."""
    day = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", fold(text))
    for order in ("dmy", "mdy") if ":" not in day and not day.isdigit() else ():
        with suppress(InputError):
            return bool(_parse_day(day, order))
    return False


def infer_date_order(texts: Iterable[str]) -> str | None:
    """`dmy` or `mdy`, when a date such as 21/12/2026 proves one and no date proves the other."""
    days = {parts["day"] for text in texts if (parts := _match(text)[0]) and parts["day"]}
    numeric = (_DAY_AND_MONTH.fullmatch(_WEEKDAY.sub("", day)) for day in days)
    orders = set(map(_proven_order, filter(None, numeric))) - {None}
    return orders.pop() if len(orders) == 1 else None


def parse_start(text: str) -> str:
    """`model.start_time` in ISO form."""
    stamp = parse_timestamp(text)
    lacks_year = stamp and stamp.day and stamp.day.year == NO_YEAR
    if stamp is None or stamp.clock >= timedelta(days=1) or stamp.days_later or lacks_year:
        raise InputError(
            f"{shown(text)} is neither a time of day such as 14:05 "
            "nor a date and time such as 2026-03-01 14:05"
        )
    zone = fixed_zone(stamp.zone or "")
    if zone is None and stamp.zone not in (None, LOCAL):
        raise InputError(
            f"{shown(text)} names its zone; give that as model.time_zone, such as Europe/Berlin"
        )
    moment = datetime.combine(stamp.day or date.min, time(), zone) + stamp.clock
    return moment.isoformat() if stamp.day else moment.timetz().isoformat()


@lru_cache(maxsize=2**16)  # a table's cells are surveyed before they are read
def _match(text: str) -> tuple[re.Match[str] | None, str | None]:
    """The parts of a timestamp, and the IANA name that follows it."""
    named = _NAMED_ZONE.search(text) if len(text) < 100 and not text[-1:].isdigit() else None
    tidy = fold(text[: named.start()] if named else text).removesuffix(" uhr")
    tidy = _AIRLINE_DAY.sub(r"\1 ", _COMPACT_DAY.sub(r"\1-\2-\3t", tidy))
    tidy = _COMPACT_CLOCK.sub(lambda m: m[1] + ":".join(filter(None, m.groups()[1:])), tidy)
    tidy = _MARKED_CLOCK.sub(r"\1:\2", tidy)
    if not tidy.isascii():
        tidy = _IN_WORDS.sub(lambda m: f"{m[1]}:{int(m[2]):02}:{int(m[3] or 0):02}", tidy)
        for half, in_chinese in _HALVES.items():
            tidy = tidy.replace(half, in_chinese)
    parts = _STAMP.fullmatch(tidy)
    if not parts or not (parts["minute"] or parts["half"]):
        return None, None
    return parts, named and (named[1] or named[2])


def _proven_order(numbers: re.Match[str]) -> str | None:
    if int(numbers[1]) > 12:
        return "dmy"
    return "mdy" if int(numbers[3]) > 12 else None


@lru_cache(maxsize=1024)
def _parse_day(day: str, date_order: str | None) -> date:
    formats: tuple[str, ...] = _DATE_FORMATS
    day = _WEEKDAY.sub("", day)
    if numbers := _DAY_AND_MONTH.fullmatch(day):
        order = date_order or _proven_order(numbers)
        # Nobody puts the month first in a date written with points.
        if order is None and numbers[2] != "." and int(numbers[1]) != int(numbers[3]):
            raise InputError(
                "is ambiguous: either number may be the day or the month; "
                "write the date as YYYY-MM-DD, or for a table set table.date_order to dmy or mdy"
            )
        year = "%Y" if len(numbers[4]) == 4 else "%y"
        formats = (f"%m %d {year}" if order == "mdy" else f"%d %m {year}",)
    words = re.findall("[a-z]+|[0-9]+", day)
    if len(words) == 2 and words[1].isalpha():
        words.append(f"{NO_YEAR:04}")
    for form in formats:
        with suppress(ValueError):
            return datetime.strptime(" ".join(words), form).date()
    raise InputError("does not begin with a valid date; write it as YYYY-MM-DD")
