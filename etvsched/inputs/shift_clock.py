"""From a table's release and due cells to seconds from the start of the shift."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SECONDS
from etvsched.inputs.mistakes import shown, some
from etvsched.inputs.numerals import NumberStyle, parse_number
from etvsched.inputs.timestamps import Stamp, infer_date_order, parse_stamp
from etvsched.inputs.units import TIME, parse_quantity

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_SHORTLY = 3 * _HOUR
_FARTHEST = 366 * _DAY
_SPREADSHEET_EPOCH = date(1899, 12, 30)


class ShiftClock:
    """Reads the times of one table, whose cells it sees first to learn their conventions.

    A clock time without a date is the next such time from the start on. In the last three hours
    before the start it means "already past", unless the table runs round the clock.
    """

    def __init__(
        self, start: str | None, cells: Sequence[str], style: NumberStyle, date_order: str | None
    ) -> None:
        self._start = parse_stamp(start) if start else None
        self._style = style
        self._date_order = date_order or infer_date_order(cells)
        self._round_the_clock = False
        self._doubtful: dict[str, None] = {}
        self._numbers: dict[str, float] = {}  # the cells without a unit
        self._has_stamps = False
        for cell in cells:
            with suppress(InputError):  # reported when its row is read
                self._survey(cell)

    def release(self, cell: str) -> float:
        """Cargo released before the start is simply there at the start."""
        return max(self._seconds(cell, 0, None), 0.0)

    def due(self, cell: str, release: float | None) -> float:
        return self._seconds(cell, -MAX_SECONDS, release)

    def warnings(self) -> list[str]:
        found = []
        if self._doubtful:
            found.append(
                f"clock times without a date were read like this: {some(list(self._doubtful), 3)}. "
                "To mean another day, give dates in the table and in model.start_time"
            )
        if self._numbers and self._has_stamps:
            found.append("clock times and plain numbers are mixed; the numbers are read as seconds")
        return found

    def mistakes(self) -> list[str]:
        """A cell that lost its time format shows days: 0.25 for 06:00, about 46,000 for a date."""
        numbers, start = self._numbers, self._start
        if not start or all(map(float.is_integer, numbers.values())):
            return []
        day_count = (start.day - _SPREADSHEET_EPOCH).days if start.day else 0
        if not all(0 <= n < 2 or abs(n - day_count) < 3 for n in numbers.values()):
            return []
        return [
            f"the times {some(list(map(shown, numbers)), 3)} look like a spreadsheet's counts of "
            "days; format those cells as times, or write the unit (0.5 s) if they are seconds"
        ]

    def _survey(self, cell: str) -> None:
        stamp = parse_stamp(cell, self._date_order)
        if stamp and not stamp.day:
            ahead = self._since_start(stamp, cell) % _DAY
            self._round_the_clock |= _DAY - 2 * _SHORTLY <= ahead < _DAY - _SHORTLY

    def _seconds(self, cell: str, least: float, release: float | None) -> float:
        stamp = parse_stamp(cell, self._date_order)
        if stamp is None:
            seconds = self._plain_seconds(cell, least)
            if cell[-1].isdigit():
                self._numbers[cell] = seconds
            return seconds
        self._has_stamps = True
        offset = self._since_start(stamp, cell)
        if not stamp.day and stamp.clock < _DAY:
            offset = self._place(offset, cell, release)
        return offset.total_seconds()

    def _plain_seconds(self, cell: str, least: float) -> float:
        try:
            return parse_quantity(cell, TIME, least, MAX_SECONDS, self._style)
        except InputError:
            if parse_number(cell, self._style) is not None:
                raise
        raise InputError(
            f"{shown(cell)} is not a number of seconds, a clock time such as 14:05, "
            "or a date with a time such as 2026-03-01 14:05"
        )

    def _since_start(self, stamp: Stamp, cell: str) -> timedelta:
        """A stamp without a date counts as on the day of the start."""
        start = self._start
        if start is None:
            raise InputError(
                f"{shown(cell)} is a clock time, so set model.start_time to the clock at the "
                "start of the shift, or give seconds from the start"
            )
        offset = stamp.clock - start.clock
        if stamp.zone:
            if not start.zone:
                raise InputError(f"{shown(cell)} has a time zone, so model.start_time needs one")
            offset += start.zone.utcoffset(None) - stamp.zone.utcoffset(None)
        if stamp.day:
            if not start.day:
                raise InputError(
                    f"{shown(cell)} has a date, so model.start_time needs one too, "
                    f"such as {stamp.day} 06:00"
                )
            offset += stamp.day - start.day
            if abs(offset) > _FARTHEST:
                raise InputError(f"{shown(cell)} is more than a year from the start, {start.day}")
        return offset

    def _place(self, same_day: timedelta, cell: str, release: float | None) -> timedelta:
        offset = same_day % _DAY
        just_before = offset >= _DAY - _SHORTLY
        if just_before and not self._round_the_clock:
            offset -= _DAY
        if release:  # a deadline belongs to the day of its own release
            earliest = timedelta(seconds=release) - _DAY / 2
            offset += _DAY * max(0, -((offset - earliest) // _DAY))
        if offset < timedelta(0):
            self._doubtful[f"{shown(cell)} as {-offset / _HOUR:.3g} h before the start"] = None
        elif offset > _DAY / 2 and (just_before or offset != same_day):
            self._doubtful[f"{shown(cell)} as {offset / _HOUR:.3g} h after the start"] = None
        return offset
