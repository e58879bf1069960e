"""Phrases that messages and reports share."""

from collections.abc import Sequence


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(names: Sequence[str]) -> str:
    """All of them: a, b and c."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def some(items: Sequence[str], most: int = 10, joint: str = ", ") -> str:
    """The first few: a, b and 12 more."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return joint.join(items[:most]) + rest
