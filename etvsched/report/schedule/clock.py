"""Seconds from the start, as the times and durations that a planner reads."""

import math
from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property

from etvsched.model.scenario import Rules

MINUTE, HOUR, DAY = 60, 3600, 86_400

_MAX_DAYS = 800  # that are searched for a change of the clocks
_MOST_PLAIN_SECONDS = 600


@dataclass(frozen=True)
class Clock:
    """Turns seconds from the start into the terminal's clock times."""

    start_time: str | None  # `model.start_time`: a timestamp, a time of day, or none
    time_zone: str | None = None  # `model.time_zone`

    @classmethod
    def of(cls, rules: Rules) -> "Clock":
        return cls(rules.start_time, rules.time_zone)

    @property
    def has_date(self) -> bool:
        return "T" in (self.start_time or "")

    @cached_property
    def start(self) -> datetime:
        if not self.has_date:
            return datetime.combine(date.min, time.fromisoformat(self.start_time or "00:00"))
        given = datetime.fromisoformat(str(self.start_time))
        if not self.time_zone:
            return given
        from zoneinfo import ZoneInfo

        zone = ZoneInfo(self.time_zone)
        return given.astimezone(zone) if given.tzinfo else given.replace(tzinfo=zone)

    @property
    def after_midnight(self) -> float:
        """The seconds of its day that have passed at the start."""
        midnight = self.start.replace(hour=0, minute=0, second=0, microsecond=0)
        return (self.start - midnight).total_seconds()

    def at(self, seconds: float) -> datetime | None:
        """None beyond the calendar."""
        try:
            span = timedelta(seconds=round(seconds))
            if self.has_date and self.time_zone:  # adding to a local time would miss a change
                return (self.start.astimezone(UTC) + span).astimezone(self.start.tzinfo)
            return self.start + span
        except OverflowError:
            return None

    def changes(self, end: float) -> list[tuple[int, float]]:
        """When summer time begins or ends before `end`, and by how many seconds the clock jumps."""

        def offset(seconds: float) -> timedelta:
            return (self.at(seconds) or self.start).utcoffset() or timedelta(0)

        found = []
        for begin in range(0, int(min(end, _MAX_DAYS * DAY)), DAY) if self.time_zone else ():
            if (before := offset(begin)) != (after := offset(begin + DAY)):
                day = range(begin, begin + DAY + 1)
                second = day[bisect(day, False, key=lambda s: offset(s) == after)]
                found.append((second, (after - before).total_seconds()))
        return [change for change in found if change[0] <= end]

    def cell(self, seconds: float) -> str:
        """In the form of the shift's start: with a date, or as a time of day."""
        if self.has_date:
            return str(self.at(seconds) or "")
        return f"{self.at(round(seconds) % DAY):%H:%M:%S}"

    def moment(self, seconds: float) -> str:
        """To follow "at", "from" or "to"."""
        if not self.start_time or not (moment := self.at(seconds)):
            return duration(seconds)
        if self.has_date:
            return f"{moment:%H:%M} on {moment:%a} {moment.date()}"
        day = moment.toordinal()
        return f"{moment:%H:%M}" + f" on day {day}" * (day > 1)

    def stretch(self, begin: float, end: float) -> str:
        """The day is named once where it is the same."""
        first, last = self.moment(begin), self.moment(end)
        time_of_day, *day = first.split(" on ")
        same_day = day == last.split(" on ")[1:]
        return f"from {time_of_day if same_day else first} to {last}"


def duration(seconds: float, rounded: Callable[[float], int] = round) -> str:
    """16.1 s, 35 min, 3 h 20 min or 6 d 4 h."""
    if seconds < _MOST_PLAIN_SECONDS:
        return f"{rounded(10 * seconds) / 10:.1f} s" if seconds >= 0.1 else f"{seconds:.2g} s"
    if seconds < 3 * DAY:
        parts = zip(divmod(rounded(seconds / MINUTE), 60), ("h", "min"), strict=True)
    else:
        parts = zip(divmod(rounded(seconds / HOUR), 24), ("d", "h"), strict=True)
    return " ".join(f"{number:,} {unit}" for number, unit in parts if number)


def part_of(whole: float, seconds: float, rounded: Callable[[float], int] = round) -> str:
    """`duration`, but in minutes if the `whole` that is named beside it is: 8.8 min of 21 min."""
    if whole < _MOST_PLAIN_SECONDS or not MINUTE / 10 <= seconds < _MOST_PLAIN_SECONDS:
        return duration(seconds, rounded)
    return f"{rounded(10 * seconds / MINUTE) / 10:g} min"


def at_least(seconds: float, whole: float = 0.0) -> str:
    """Rounded down, so that a proven figure stays true. See `part_of` for `whole`."""
    return f"at least {part_of(whole, seconds, math.floor)}"
