"""Guessing which column of dates belongs to a column of clock times."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from etvsched.inputs.tables.column_kinds import start_or_end

_STEM = 4  # letters in a row that two headings must share to count as related


def date_for(
    clock: str, kind: str, clocks: Sequence[str], dates: Sequence[str], order: Sequence[str]
) -> str | None:
    """The one of `dates` for the heading `clock`, whose times are of the `kind` start or end.

    `clocks` are the headings of all such times, and `order` those of the whole table.
    None if every date is of the other kind, as a departure's is for an arrival.
    """

    def fit(date: str) -> tuple[bool, int, bool, bool, int]:
        shared = SequenceMatcher(None, date.casefold(), clock.casefold()).find_longest_match().size
        has_same_rank = len(dates) == len(clocks) and dates.index(date) == clocks.index(clock)
        ahead = order.index(clock) - order.index(date)
        is_named = start_or_end(date) == kind
        return is_named, shared * (shared >= _STEM), has_same_rank, ahead > 0, -abs(ahead)

    return max((d for d in dates if start_or_end(d) in (kind, None)), key=fit, default=None)
