"""Checks for values that come as a flag or an argument, and so have no line in a file."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Real

from etvsched.algorithms import ALGORITHMS, DISCRETE, RIVALS
from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_INTEGER, MAX_SECONDS
from etvsched.inputs.mistakes import Mistakes
from etvsched.inputs.values.fields import to_algorithms, to_choices
from etvsched.inputs.values.numerals import parse_whole


def check_choices(name: str, given: object, choices: Sequence[str]) -> tuple[str, ...]:
    with _naming(name):
        return to_choices(given, choices)


def check_algorithms(name: str, given: object, choices: Sequence[str]) -> tuple[str, ...]:
    """Any of `choices`, and a user's own as module:function."""
    with _naming(name):
        return to_algorithms(given, choices)


def check_count(name: str, value: object, least: int = 1, most: int = MAX_INTEGER) -> int:
    with _naming(name):
        return parse_whole(str(value), least, most)


def check_number(name: str, value: object, most: float = math.inf) -> float:
    if not (isinstance(value, Real) and 0 <= float(value) <= most):
        allowed = "0 or more" if most == math.inf else f"from 0 to {most:,.0f}"
        raise InputError(f"{name} must be a number, {allowed}, not {value!r}")
    return float(value)


def check_seconds(name: str, value: object) -> float:
    """Infinity is taken as the longest time there is, which JSON can still hold."""
    return min(check_number(name, value), MAX_SECONDS)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    mistakes = Mistakes()
    with mistakes.collect(name):
        yield
    mistakes.raise_any()


def check_for_functions(algorithms: Iterable[str]) -> None:
    """Refuse an algorithm that needs tasks, where there is only a function to minimise."""
    for name in algorithms:
        if name in DISCRETE:
            raise InputError(
                f"{name} searches orders of tasks, and cannot minimise a function. "
                f"Use it with run or simulate, or choose one of {', '.join(ALGORITHMS + RIVALS)}."
            )
