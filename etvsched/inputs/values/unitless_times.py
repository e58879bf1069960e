"""Tests for plain numbers that are probably not seconds: 0615, 14.05 or 46082.59."""

from collections.abc import Collection, Mapping
from datetime import timedelta
from typing import NamedTuple

from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import lazy_pattern
from etvsched.wording import some

_HOURS_WITH_POINT = lazy_pattern(r"[012]?[0-9]\.[0-5][0-9]")
_COMPACT_CLOCK = lazy_pattern(r"([01]?[0-9]|2[0-3]|24(?=0+$))([0-5][0-9])([0-5][0-9])?")
_PADDED_HOUR = lazy_pattern(r"0[1-9][0-9]{2}([0-9]{2})?")
_TIMES_PER_TYPO = 20  # one impossible clock time in more than this many is a typing mistake
# A count of seconds ends in 00 to 59 six times in ten, so this many seldom do by chance.
_ENOUGH_EVIDENCE = 8


class Ambiguity(NamedTuple):
    numbers: Collection[str]
    resemblance: str  # what they look like: "clock times"
    is_error: bool  # if not, a warning

    @property
    def message(self) -> str:
        return (
            f"the times {some(list(map(shown, self.numbers)), 3)} count as seconds, but look like "
            f"{self.resemblance}; write them as clock times (14:05), or add the unit (0.5 s), "
            "or put a row with the unit (s, hhmm) under the header"
        )


def compact_clock(cell: str) -> timedelta | None:
    """06:15 for 0615, 615 or 061500."""
    parts = _COMPACT_CLOCK.fullmatch(cell)
    if not parts:
        return None
    return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=int(parts[3] or 0))


def are_padded_clocks(numbers: Collection[str]) -> bool:
    """Whether all are clock times of one length, and one shows it by a leading zero."""
    lengths = set(map(len, numbers))
    padded = any(number.startswith("0") for number in numbers)
    return padded and lengths in ({4}, {6}) and all_compact_clocks(numbers)


def some_are_padded_clocks(numbers: Collection[str], table: Collection[str]) -> bool:
    """Whether most could be clock times, and some are padded like one.

    Seconds that are padded with zeros give themselves away, by 0060 or 1280 elsewhere in the table.
    """
    clocks = [number for number in numbers if compact_clock(number) is not None]
    lengths = {len(number) for number in clocks if _PADDED_HOUR.fullmatch(number)}
    alike = [number for number in table if len(number) in lengths and number.isdigit()]
    impossible = sum(compact_clock(number) is None for number in alike)
    return _TIMES_PER_TYPO * impossible < len(alike) and 2 * len(clocks) >= len(numbers)


def all_compact_clocks(numbers: Collection[str]) -> bool:
    return all(compact_clock(number) is not None for number in numbers)


def are_enough_evidence(numbers: Collection[str]) -> bool:
    """Round numbers prove nothing: 900 and 1200 are as likely to be seconds."""
    return sum(int(number) % 50 != 0 for number in numbers) >= _ENOUGH_EVIDENCE


def look_like_hours_with_point(numbers: Collection[str]) -> bool:
    return all(map(_HOURS_WITH_POINT.fullmatch, numbers))


def look_like_days(numbers: Mapping[str, float]) -> bool:
    """A cell that lost its time format shows 0.25 for 06:00, and about 46,000 for a date."""
    if all(map(float.is_integer, numbers.values())):
        return False
    dates = [number for number in numbers.values() if not 0 <= number < 2]
    return not dates or 36_000 < min(dates) <= max(dates) < min(min(dates) + 366, 73_000)
