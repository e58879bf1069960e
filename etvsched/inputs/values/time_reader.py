"""From a table's release and due cells to seconds from the start of the shift."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SECONDS
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.numerals import NumberStyle, parse_number
from etvsched.inputs.values.time_conventions import RECENT_PAST, TimeConventions
from etvsched.inputs.values.timestamps import Timestamp, infer_date_order, is_date, parse_timestamp
from etvsched.inputs.values.unitless_times import Ambiguity
from etvsched.inputs.values.units import TIME, parse_quantity
from etvsched.wording import some

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_FARTHEST = 366 * _DAY


class TimeReader:
    """Reads the times of one table, whose cells it sees first to learn their conventions.

    A clock time without a date is the next such time from the start on. In the last three hours
    before the start it means "already past", unless the table runs round the clock.
    """

    def __init__(
        self, start: str | None, cells: Sequence[str], style: NumberStyle, date_order: str | None
    ) -> None:
        self._start = parse_timestamp(start) if start else None
        self._style = style
        self._conventions = TimeConventions(cells, self._start.clock if self._start else None)
        self._date_order = date_order or infer_date_order(cells)
        self._round_the_clock = False
        self._assumed: dict[str, None] = {}
        self._numbers: dict[str, float] = {}  # the cells without a unit
        self._releases: set[str] = set()
        self._has_stamps = False
        self._reported: set[str] = set()
        for cell in cells:
            with suppress(InputError):  # reported when its row is read
                self._survey(self._conventions.plain(cell))

    def release(self, cell: str) -> float:
        """Seconds from the start. A release before the start counts as second 0."""
        self._releases.add(cell)
        return max(self._seconds(cell, 0, None), 0.0)

    def due(self, cell: str, release: float | None) -> float:
        return self._seconds(cell, -MAX_SECONDS, release)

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
        return [*self._conventions.warnings, *found]

    def mistakes(self) -> list[str]:
        ambiguity = self._ambiguity()
        return [ambiguity.message] if ambiguity and ambiguity.is_error else []

    def _ambiguity(self) -> Ambiguity | None:
        releases = {cell: n for cell, n in self._numbers.items() if cell in self._releases}
        dues = {cell: n for cell, n in self._numbers.items() if cell not in releases}
        return self._conventions.ambiguity(self._numbers, [releases, dues])

    def _survey(self, cell: str) -> None:
        stamp = parse_timestamp(cell, self._date_order)
        if stamp and not stamp.day and not self._start_lacks(stamp):
            ahead = self._since_start(stamp) % _DAY
            self._round_the_clock |= _DAY - 2 * RECENT_PAST <= ahead < _DAY - RECENT_PAST

    def _seconds(self, cell: str, least: float, release: float | None) -> float:
        cell = self._conventions.plain(cell)
        stamp = parse_timestamp(cell, self._date_order)
        if stamp is None:
            seconds = self._plain_seconds(cell, least)
            if cell[-1].isdigit():
                self._numbers[cell] = seconds
            return seconds
        self._has_stamps = True
        if lack := self._start_lacks(stamp):
            if lack in self._reported:  # one edit mends every such cell
                return 0.0
            self._reported.add(lack)
            raise InputError(f"{shown(cell)} {lack}")
        offset = self._since_start(stamp)
        if abs(offset) > _FARTHEST:
            raise InputError(f"{shown(cell)} is more than a year from model.start_time")
        if not stamp.day and stamp.clock < _DAY:
            offset = self._place(offset, cell, release)
        return offset.total_seconds()

    def _plain_seconds(self, cell: str, least: float) -> float:
        try:
            return parse_quantity(cell, TIME, least, MAX_SECONDS, self._style)
        except InputError:
            if parse_number(cell.rpartition(" ")[0] or cell, self._style) is not None:
                raise
        if is_date(cell):
            raise InputError(f"{shown(cell)} is a date without a time; add one, such as 00:00")
        raise InputError(
            f"{shown(cell)} is not a number of seconds, a clock time such as 14:05, "
            "or a date with a time such as 2026-03-01 14:05; for no time, leave the cell empty"
        )

    def _start_lacks(self, stamp: Timestamp) -> str | None:
        if self._start is None:
            return (
                "is a clock time, so set model.start_time to the clock at the start of the shift, "
                "or give seconds from the start"
            )
        if stamp.day and not self._start.day:
            return "has a date, so model.start_time needs one too, as in 2026-03-01 06:00"
        if stamp.zone and not self._start.zone:
            return "has a time zone, so model.start_time needs one too, as in 06:00+08:00"
        return None

    def _since_start(self, stamp: Timestamp) -> timedelta:
        """A stamp without a date or a zone has that of the start."""
        assert self._start
        offset = stamp.clock - self._start.clock
        if stamp.zone and self._start.zone:
            offset += self._start.zone.utcoffset(None) - stamp.zone.utcoffset(None)
        if stamp.day and self._start.day:
            offset += stamp.day - self._start.day
        return offset

    def _place(self, same_day: timedelta, cell: str, release: float | None) -> timedelta:
        """Choose the day of a clock time that has none."""
        offset = same_day % _DAY
        just_before = offset >= _DAY - RECENT_PAST
        if just_before and not self._round_the_clock:
            offset -= _DAY
        if release:  # a deadline belongs to the day of its own release
            earliest = timedelta(seconds=release) - _DAY / 2
            offset += _DAY * max(0, math.ceil((earliest - offset) / _DAY))
        if offset < timedelta(0):
            self._assumed[f"{shown(cell)} as {-offset / _HOUR:.3g} h before the start"] = None
        elif offset > _DAY / 2 and (just_before or offset != same_day):
            self._assumed[f"{shown(cell)} as {offset / _HOUR:.3g} h after the start"] = None
        return offset
