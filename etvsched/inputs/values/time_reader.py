"""From the times of a table, a setting or a flag to seconds from the start of the shift."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SECONDS
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.numerals import POINT, NumberStyle, parse_number
from etvsched.inputs.values.text import lazy_pattern, trim
from etvsched.inputs.values.time_conventions import RECENT_PAST, TimeConventions
from etvsched.inputs.values.time_zones import (
    ABBREVIATION,
    LOCAL,
    abbreviated_zone,
    to_utc,
    zone_named,
)
from etvsched.inputs.values.timestamps import (
    NO_YEAR,
    Timestamp,
    infer_date_order,
    is_date,
    parse_timestamp,
)
from etvsched.inputs.values.unitless_times import Ambiguity
from etvsched.inputs.values.units import TIME, parse_quantity
from etvsched.model.scenario import Rules
from etvsched.wording import some

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_FARTHEST = 366 * _DAY
_ANY_DAY = date(2000, 1, 2)  # for a start without a date
_ABBREVIATION = lazy_pattern(ABBREVIATION)
_UNIX_TIME = lazy_pattern(r"(1[0-9]{9})([.,][0-9]*|[0-9]{3}|[0-9]{6}|[0-9]{9})?")  # s, ms, µs, ns


class MissingSettingError(InputError):
    """A time that is well formed, but needs more of `model.start_time` or `model.time_zone`."""


def read_time(text: str, rules: Rules, not_before: float | None = None) -> float:
    """Seconds from the start, for one time of a setting or a flag, written as in a task table.

    The result is negative for a time before the start. A clock time without a date is put on
    the day that suits `not_before` (s), as the end of an interval follows its beginning.
    """
    text = trim(text)
    reader = TimeReader(rules, [text])
    seconds = reader.due(text, not_before)
    if mistakes := reader.mistakes():
        raise InputError(*mistakes)
    return seconds


class TimeReader:
    """Reads the times of one table, whose `cells` it sees first to learn their conventions.

    A clock time without a date is the next such time from the start on. In the last three hours
    before the start it means "already past", unless the table runs round the clock.
    `table_zone` is the zone of the times that carry none; by default it is the model's.
    """

    def __init__(
        self,
        rules: Rules,
        cells: Sequence[str],
        style: NumberStyle = POINT,
        date_order: str | None = None,
        table_zone: str | None = None,
    ) -> None:
        self._start = _Start(rules) if rules.start_time else None
        self._style, self._table_zone = style, table_zone
        self._conventions = TimeConventions(cells, self._start.clock if self._start else None)
        self._date_order = date_order or infer_date_order(cells)
        self._stamps: dict[str, Timestamp | None] = {}
        self._round_the_clock = False
        self._assumed: dict[str, None] = {}
        self._numbers: dict[str, float] = {}  # the cells without a unit
        self._releases: set[str] = set()
        self._has_stamps = self._has_shifts = False
        self._reported: set[str] = set()

    def survey(self, cell: str, zone: str | None = None) -> None:
        """Take note of a cell before any is read. `zone` is the one that its heading names."""
        try:
            stamp = self._stamp(self._conventions.plain(cell))
            if self._start and stamp and not stamp.day and stamp.days_later is None:
                local = datetime.combine(self._start.day, time()) + stamp.clock
                ahead = (local - self._start.wall_clock(self._zone(stamp, zone, local))) % _DAY
                self._round_the_clock |= _DAY - 2 * RECENT_PAST <= ahead < _DAY - RECENT_PAST
        except InputError:  # reported when its row is read
            return

    def release(
        self, cell: str, not_before: float | None, shift: float = 0, zone: str | None = None
    ) -> float:
        """Seconds from the start, moved by `shift`. A clock time before the start is negative."""
        self._releases.add(cell)
        return self._seconds(cell, 0, not_before, shift, zone)

    def due(
        self, cell: str, not_before: float | None, shift: float = 0, zone: str | None = None
    ) -> float:
        """As `release`, but a number may be negative too."""
        return self._seconds(cell, -MAX_SECONDS, not_before, shift, zone)

    def warnings(self) -> list[str]:
        found = []
        if self._assumed:
            found.append(
                f"clock times without a date were read like this: {some(list(self._assumed), 3)}. "
                "To mean another day, give dates in the table and in model.start_time"
            )
        if self._numbers and self._has_stamps:
            found.append("clock times and plain numbers are mixed; the numbers are read as seconds")
        if (ambiguity := self._ambiguity()) and not ambiguity.is_error:
            found.append(ambiguity.message)
        if not self._has_shifts:
            found += self._conventions.since_midnight(self._numbers)
        return [*self._conventions.warnings, *found]

    def mistakes(self) -> list[str]:
        ambiguity = self._ambiguity()
        return [ambiguity.message] if ambiguity and ambiguity.is_error else []

    def _ambiguity(self) -> Ambiguity | None:
        releases = {cell: n for cell, n in self._numbers.items() if cell in self._releases}
        dues = {cell: n for cell, n in self._numbers.items() if cell not in releases}
        return self._conventions.ambiguity(self._numbers, [releases, dues])

    def _stamp(self, cell: str) -> Timestamp | None:
        if cell not in self._stamps:
            self._stamps[cell] = parse_timestamp(cell, self._date_order) or _unix_time(cell)
        return self._stamps[cell]

    def _seconds(
        self, cell: str, least: float, not_before: float | None, shift: float, zone: str | None
    ) -> float:
        cell = self._conventions.plain(cell)
        self._has_shifts |= bool(shift)
        if (stamp := self._stamp(cell)) is None:
            seconds = self._plain_seconds(cell, least)
            if cell[-1].isdigit() and ":" not in cell:
                self._numbers[cell] = seconds
            return seconds + shift
        self._has_stamps = True
        try:
            return self._since_start(stamp, cell, not_before, zone).total_seconds() + shift
        except InputError as error:
            if isinstance(error, MissingSettingError):
                if str(error) in self._reported:  # one edit mends every such cell
                    return 0.0
                self._reported.add(str(error))
            kind = "is a Unix time, and " * bool(_UNIX_TIME.fullmatch(cell))
            raise type(error)(f"{shown(cell)} {kind}{error}") from None

    def _plain_seconds(self, cell: str, least: float) -> float:
        try:
            return parse_quantity(cell, TIME, least, MAX_SECONDS, self._style)
        except InputError as error:
            number = parse_number(cell.rpartition(" ")[0] or cell, self._style)
            if number is not None and "e+" in cell.lower() and number > MAX_SECONDS:
                raise InputError(f"{error}; a Unix time needs all its digits") from None
            if number is not None:
                raise
        if is_date(cell):
            raise InputError(
                f"{shown(cell)} is a date without a time; add one, such as 00:00, or join it "
                "with a column of times under table.columns"
            )
        raise InputError(
            f"{shown(cell)} is not a number of seconds, a clock time such as 14:05, "
            "or a date with a time such as 2026-03-01 14:05; for no time, leave the cell empty"
        )

    def _since_start(
        self, stamp: Timestamp, cell: str, not_before: float | None, column_zone: str | None
    ) -> timedelta:
        if (start := self._start) is None:
            raise MissingSettingError(
                "is a clock time, so set model.start_time to the clock at the start of the shift, "
                "or give seconds from the start"
            )
        if stamp.day and not start.has_date:
            raise MissingSettingError(
                "has a date, so model.start_time needs one too, as in 2026-03-01 06:00"
            )
        day = _in_nearest_year(stamp.day, start.day) if stamp.day else start.day
        if abs(day - start.day) > _FARTHEST:
            raise InputError("is more than a year from model.start_time")
        local = datetime.combine(day, time()) + stamp.clock + _DAY * (stamp.days_later or 0)
        zone = self._zone(stamp, column_zone, local)
        if zone and _is_time_window(stamp, zone, start):
            raise InputError(
                "looks like a time window, which needs two columns, release and due; "
                "if it is a time with its offset, add the date, or set table.time_zone instead"
            )
        origin = start.wall_clock(zone)
        if not stamp.day and stamp.clock < _DAY and stamp.days_later is None:
            local = origin + self._choose_day(local - origin, cell, not_before)
        if zone is None or start.instant is None:
            return local - origin
        try:
            return to_utc(local, zone) - start.instant
        except InputError as error:
            setting = "table.time_zone" if self._table_zone else "model.time_zone"
            raise InputError(f"{error} (see {setting})") from None

    def _zone(self, stamp: Timestamp, column_zone: str | None, local: datetime) -> tzinfo | None:
        """The zone that the cell, its heading, the table or the model names, in that order."""
        assert self._start
        if column_zone and not stamp.zone and _ABBREVIATION.fullmatch(column_zone):
            # A heading says CET all the year round.
            if not self._table_zone and not self._start.is_named_zone:
                raise MissingSettingError(
                    f"stands under a heading that says {column_zone.upper()}; "
                    "set table.time_zone to the IANA name of that zone, such as Europe/Berlin"
                )
            column_zone = None
        name = stamp.zone or column_zone or self._table_zone or LOCAL
        if name == LOCAL:
            return self._start.zone
        if name is not stamp.zone or not _ABBREVIATION.fullmatch(name):
            return zone_named(name)
        if not stamp.day and stamp.days_later is None:  # the day on which it will most likely fall
            start = self._start.wall_clock(self._start.zone)
            local = start + (local - start + RECENT_PAST) % _DAY - RECENT_PAST
        known = [zone_named(self._table_zone) if self._table_zone else None, self._start.zone]
        return abbreviated_zone(name, local, [zone for zone in known if zone])

    def _choose_day(self, same_day: timedelta, cell: str, not_before: float | None) -> timedelta:
        """The time from the start, on the wall clock, of a clock time that has no date."""
        offset = same_day % _DAY
        just_before = offset >= _DAY - RECENT_PAST
        if just_before and not self._round_the_clock:
            offset -= _DAY
        if not_before and not_before > 0:  # a deadline belongs to the day of its own release
            earliest = timedelta(seconds=not_before) - _DAY / 2
            offset += _DAY * max(0, math.ceil((earliest - offset) / _DAY))
        if offset < timedelta(0):
            self._assumed[f"{shown(cell)} as {-offset / _HOUR:.3g} h before the start"] = None
        elif offset > _DAY / 2 and (just_before or offset != same_day):
            self._assumed[f"{shown(cell)} as {offset / _HOUR:.3g} h after the start"] = None
        return offset


def check_start(rules: Rules) -> None:
    """Refuse a `model.start_time` that occurs twice or never in `model.time_zone`."""
    if rules.start_time:
        _Start(rules)


class _Start:
    """Second 0: its wall clock in the model's zone and, where that can be told, its instant."""

    def __init__(self, rules: Rules) -> None:
        text = str(rules.start_time)
        self.has_date, self.is_named_zone = "T" in text, bool(rules.time_zone)
        given = datetime.fromisoformat(text if self.has_date else f"{_ANY_DAY}T{text}")
        self.zone = zone_named(rules.time_zone) if rules.time_zone else given.tzinfo
        self.instant: datetime | None = given if given.tzinfo else None
        if not self.has_date and given.tzinfo:  # the offset of a named zone depends on the date
            self.zone = given.tzinfo
        try:
            if self.zone and not self.instant and self._knows_offset(self.zone):
                self.instant = to_utc(given, self.zone)
            local = given.astimezone(self.zone) if given.tzinfo else given
        except InputError as error:
            raise InputError(f"start_time {shown(text)} {error} (see model.time_zone)") from None
        except OverflowError:
            raise InputError(f"start_time {shown(text)} lies outside the calendar") from None
        local = local.replace(tzinfo=None)
        self.day, self.clock = local.date(), local - datetime.combine(local, time())
        self._wall_clocks = {self.zone: local}

    def wall_clock(self, zone: tzinfo | None) -> datetime:
        """What the clocks of `zone` show at the start."""
        if zone not in self._wall_clocks:
            assert zone
            if not self.zone:
                raise MissingSettingError(
                    "has a time zone, so model.start_time needs one too, as in 06:00+08:00, "
                    "or set model.time_zone"
                )
            if not self.instant or not self._knows_offset(zone):
                raise MissingSettingError(
                    f"is in {zone}, so model.start_time needs a date, on which summer time depends"
                )
            self._wall_clocks[zone] = self.instant.astimezone(zone).replace(tzinfo=None)
        return self._wall_clocks[zone]

    def _knows_offset(self, zone: tzinfo) -> bool:
        return self.has_date or zone.utcoffset(None) is not None


def _is_time_window(stamp: Timestamp, zone: tzinfo, start: _Start) -> bool:
    """06:05-06:20 has the form of a time with an offset. 06:05-07:00 may be one."""
    if not (stamp.zone and stamp.zone.startswith("-") and ":" in stamp.zone):
        return False
    behind = -(zone.utcoffset(None) or timedelta(0))
    if behind > 12 * _HOUR or behind % (_HOUR / 2):
        return True
    own = start.zone.utcoffset(start.wall_clock(start.zone)) if start.zone else None
    is_far = own is None or abs(own + behind) > 4 * _HOUR
    return not stamp.day and is_far and timedelta(0) < behind - stamp.clock <= 3 * _HOUR


def _unix_time(cell: str) -> Timestamp | None:
    """Numbers this large are past the limit for seconds from the start."""
    if not (parts := _UNIX_TIME.fullmatch(cell)):
        return None
    seconds = float(f"{parts[1]}.{(parts[2] or '').lstrip('.,')}")
    if seconds <= MAX_SECONDS:
        return None
    moment = datetime.fromtimestamp(seconds, UTC)
    return Timestamp(moment.date(), moment - datetime.combine(moment, time(), UTC), "utc")


def _in_nearest_year(day: date, start: date) -> date:
    if day.year != NO_YEAR:
        return day
    choices = []
    for year in range(start.year - 1, start.year + 2):
        with suppress(ValueError):  # 29 February
            choices.append(day.replace(year=year))
    return min(choices, key=lambda choice: abs(choice - start), default=day)
