"""Phrases that messages and reports share."""

from collections.abc import Sequence

_LARGEST_PERCENT = 999.0  # so that none is rounded up to 1000
_LARGEST_FACTOR = 1_000_000


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(names: Sequence[str]) -> str:
    """All of them: a, b and c."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def some(items: Sequence[str], most: int = 10, joint: str = ", ") -> str:
    """The first few: a, b and 12 more."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return joint.join(items[:most]) + rest


def gap_size(percent: float, digits: str = ".4g") -> str:
    """A gap where space is short: 2.5%. A percentage in the thousands becomes a factor: 177×."""
    if percent < _LARGEST_PERCENT:
        return f"{percent:{digits}}%"
    factor = 1 + percent / 100
    return f"{factor:,.0f}×" if factor < _LARGEST_FACTOR else f">{_LARGEST_FACTOR:,}×"


def above(percent: float, bound: str, digits: str = ".4g") -> str:
    """A gap in a sentence: 2.5% above the bound, or 177 times the bound."""
    size = gap_size(percent, digits)
    if size.endswith("%"):
        return f"{size} above {bound}"
    return f"far above {bound}" if size.startswith(">") else f"{size[:-1]} times {bound}"


def cause_of_death(exit_code: int) -> str:
    """Of a process, whose exit code is negative if a signal ended it."""
    return f"signal {-exit_code}" if exit_code < 0 else f"exit code {exit_code}"
