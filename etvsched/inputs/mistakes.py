"""Collecting what is wrong with an input, and the wording that messages share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from etvsched.errors import InputError

MOST_MISTAKES = 100


class Mistakes:
    """Gathers mistakes, so that the user can mend them all before the next attempt."""

    def __init__(self) -> None:
        self._messages: dict[str, None] = {}

    @property
    def messages(self) -> tuple[str, ...]:
        return tuple(self._messages)

    def add(self, *messages: str) -> None:
        """Raises once there are too many: a flood has one cause, and nobody reads to its end."""
        for message in messages:
            if len(self._messages) == MOST_MISTAKES and message not in self._messages:
                raise InputError(*self._messages, f"stopped after {MOST_MISTAKES} mistakes")
            self._messages[message] = None

    @contextmanager
    def collect(self, where: str = "") -> Iterator[None]:
        """Note an `InputError` from the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.add(*(f"{where}: {message}" if where else message for message in error.args))

    def raise_any(self) -> None:
        if self._messages:
            raise InputError(*self._messages)


def shown(value: object) -> str:
    """A value as a message quotes it: short, and without control characters."""
    if value is None or (isinstance(value, str) and not value):
        return "an empty value"
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word[:60].lower(), by_lower_case, n=1)
    return f" (did you mean {shown(by_lower_case[close[0]])}?)" if close else ""
