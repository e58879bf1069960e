"""Cells that can be told only from the rest of their table: 0615, and 0:15 in elapsed hours."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta

from etvsched.inputs.mistakes import shown
from etvsched.inputs.values import bare_times
from etvsched.inputs.values.bare_times import Doubt
from etvsched.inputs.values.cells import Elapsed, in_seconds

Numbers = Mapping[str, float]  # by their text

_DAY_COUNTS = "a spreadsheet's counts of days"
_DAY = timedelta(days=1)
SHORTLY = timedelta(hours=3)  # a clock time this much before the start is past, not tomorrow


class Conventions:
    """`start` is the clock at the start of the shift, if that is known."""

    def __init__(self, cells: Sequence[str], start: timedelta | None) -> None:
        self._start = start
        self._plain: dict[str, str] = {}
        self.warnings: list[str] = []
        self._settle_padded([cell for cell in cells if cell.isascii() and cell.isdigit()])
        self._settle_elapsed({cell: _span(cell) for cell in cells if isinstance(cell, Elapsed)})

    def plain(self, cell: str) -> str:
        """The cell in a form that speaks for itself."""
        return self._plain.get(cell, cell)

    def doubt(self, numbers: Numbers, columns: Sequence[Numbers]) -> Doubt | None:
        """What the plain numbers look like, if not like seconds.

        With a start time, numbers that look like times of day probably are.
        """
        has_start = self._start is not None
        if bare_times.look_like_days(numbers):
            return Doubt(numbers, _DAY_COUNTS, has_start)
        for group in (numbers, *columns):
            if bare_times.some_are_padded_clocks(group, numbers):
                lack = ", which need model.start_time" * (not has_start)
                return Doubt(group, f"clock times{lack}", True)
            if bare_times.look_like_days(group) and len(group) > 1 and min(group.values()) > 2:
                return Doubt(group, _DAY_COUNTS, has_start and len(group) > 2)
        if not has_start or not numbers:
            return None
        if bare_times.look_like_hours_with_point(numbers):
            return Doubt(numbers, "hours and minutes", True)
        if bare_times.all_run_together(numbers):
            fit, convincing = self._fit_a_shift(numbers), bare_times.are_convincing(numbers)
            if convincing or (fit and len(numbers) > 1):
                return Doubt(numbers, "clock times", convincing and fit)
        return None

    def _fit_a_shift(self, numbers: Collection[str]) -> bool:
        """Whether, read as clock times, they would all fall into the next twelve hours."""
        clocks = map(bare_times.run_together_clock, numbers)
        return all(clock is not None and self._ahead(clock) <= _DAY / 2 for clock in clocks)

    def _ahead(self, clock: timedelta) -> timedelta:
        assert self._start is not None
        return (clock - self._start + SHORTLY) % _DAY - SHORTLY

    def _settle_padded(self, numbers: list[str]) -> None:
        if self._start is None or not bare_times.are_padded_clocks(numbers):
            return
        if self._fit_a_shift(numbers) or bare_times.are_convincing(numbers):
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
        if self._start is None or longest + SHORTLY < max(map(self._ahead, spans.values())):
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
