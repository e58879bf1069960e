"""Times whose meaning depends on the rest of their table: 0615, or 0:15 in elapsed hours."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta

from etvsched.inputs.mistakes import shown
from etvsched.inputs.values import unitless_times
from etvsched.inputs.values.cells import Elapsed, in_seconds
from etvsched.inputs.values.unitless_times import Ambiguity

Numbers = Mapping[str, float]  # by their text

_DAY_COUNTS = "a spreadsheet's counts of days"
_DAY = timedelta(days=1)
RECENT_PAST = timedelta(hours=3)  # a clock time this much before the start is past, not tomorrow


class TimeConventions:
    """How one table writes its times. `start` is the time of day at second 0, if known."""

    def __init__(self, cells: Sequence[str], start: timedelta | None) -> None:
        self._start = start
        self._plain: dict[str, str] = {}
        self.warnings: list[str] = []
        self._settle_padded([cell for cell in cells if cell.isascii() and cell.isdigit()])
        self._settle_elapsed({cell: _span(cell) for cell in cells if isinstance(cell, Elapsed)})

    def plain(self, cell: str) -> str:
        """The cell in an unambiguous form: 06:15:00 for 0615."""
        return self._plain.get(cell, cell)

    def ambiguity(self, numbers: Numbers, columns: Sequence[Numbers]) -> Ambiguity | None:
        """What the plain numbers look like, if not like seconds.

        With a start time, numbers that look like times of day probably are.
        """
        has_start = self._start is not None
        if unitless_times.look_like_days(numbers):
            return Ambiguity(numbers, _DAY_COUNTS, has_start)
        for group in (numbers, *columns):
            if unitless_times.some_are_padded_clocks(group, numbers):
                lack = ", which need model.start_time" * (not has_start)
                return Ambiguity(group, f"clock times{lack}", True)
            if unitless_times.look_like_days(group) and len(group) > 1 and min(group.values()) > 2:
                return Ambiguity(group, _DAY_COUNTS, has_start and len(group) > 2)
        if not has_start or not numbers:
            return None
        if unitless_times.look_like_hours_with_point(numbers):
            return Ambiguity(numbers, "hours and minutes", True)
        if unitless_times.all_compact_clocks(numbers):
            fit, evident = (
                self._fit_a_shift(numbers),
                unitless_times.are_enough_evidence(numbers),
            )
            if evident or (fit and len(numbers) > 1):
                return Ambiguity(numbers, "clock times", evident and fit)
        return None

    def since_midnight(self, numbers: Numbers) -> list[str]:
        """A warning, if the plain numbers suit the shift better as seconds since midnight."""
        spans = [timedelta(seconds=number) for number in numbers.values() if number > 0]
        if not spans or self._start is None or self._start < timedelta(hours=1):
            return []
        earliest = self._start - min(RECENT_PAST, self._start / 2)
        ahead = list(map(self._ahead, spans))
        crosses_midnight = max(spans) >= earliest and max(ahead) <= _DAY / 2
        if min(ahead) > _DAY / 2 or max(spans) > 2 * _DAY:
            return []
        if min(spans) < earliest and not crosses_midnight:
            return []
        return [
            f"times such as {shown(max(numbers, key=numbers.__getitem__))} count as seconds from "
            "the start, but look like seconds since midnight; if so, move each column under "
            f"table.columns, as in due: {{from: due, shift: -{self._start.total_seconds():g} s}}, "
            "and if not, put (s) in the heading"
        ]

    def _fit_a_shift(self, numbers: Collection[str]) -> bool:
        """Whether, read as clock times, they would all fall into the next twelve hours."""
        clocks = map(unitless_times.compact_clock, numbers)
        return all(clock is not None and self._ahead(clock) <= _DAY / 2 for clock in clocks)

    def _ahead(self, clock: timedelta) -> timedelta:
        assert self._start is not None
        return (clock - self._start + RECENT_PAST) % _DAY - RECENT_PAST

    def _settle_padded(self, numbers: list[str]) -> None:
        if self._start is None or not unitless_times.are_padded_clocks(numbers):
            return
        if self._fit_a_shift(numbers) or unitless_times.are_enough_evidence(numbers):
            self._plain |= {n: f"{n[:2]}:{n[2:4]}:{n[4:] or '00'}" for n in numbers}
            self.warnings.append(
                f"times such as {shown(numbers[0])} are read as clock times "
                f"({self._plain[numbers[0]]}); if they are seconds, put (s) in the heading"
            )

    def _settle_elapsed(self, spans: dict[Elapsed, timedelta]) -> None:
        """Of the two readings, take the one that keeps the work far closer to the start."""
        if not spans or self._start == timedelta(0):
            return
        longest, example = max(spans.values()), shown(next(iter(spans)))
        if self._start is None or longest + RECENT_PAST < max(map(self._ahead, spans.values())):
            self._plain |= {cell: in_seconds(span) for cell, span in spans.items()}
            if self._start is not None:
                self.warnings.append(
                    f"elapsed times such as {example} are read as time from the start; "
                    "if they are clock times, format the cells as hh:mm"
                )
        elif longest < _DAY:
            self.warnings.append(
                f"elapsed times such as {example} are read as clock times; "
                "if they are time from the start, format the cells as [mm]:ss, and if not, as hh:mm"
            )


def _span(cell: Elapsed) -> timedelta:
    hours, minutes, seconds = map(float, cell.split(":"))
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)
