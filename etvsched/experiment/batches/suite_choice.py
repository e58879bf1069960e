"""Checks `--suite` and the flags that choose from it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from etvsched.errors import InputError
from etvsched.inputs.flags import check_choices, check_count
from etvsched.inputs.limits import MAX_DIMENSIONS
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.values.fields import to_names
from etvsched.swarm.external.suites import SUITES
from etvsched.wording import listed

_DEFAULT_DIMENSION = 10  # the one that every suite has
_LAST_INSTANCE = 200_000  # ioh's seed is 10,000 times the instance, in 31 bits


@dataclass(frozen=True)
class SuiteChoice:
    """The functions of a suite that are to be run."""

    name: str
    functions: dict[int, list[int]]  # their numbers, by dimension
    instance: int = 1


def choose_suite(
    name: str, dims: Sequence[int] | None, functions: str | None, instance: int | None
) -> SuiteChoice:
    """What --suite, --dim, --functions and --instance name. Raises InputError for a mistake."""
    (name,) = check_choices("--suite", [name], list(SUITES))
    mistakes, chosen = Mistakes(), {}
    named = None if functions is None else _numbers(name, functions)
    for dim in dims or [_DEFAULT_DIMENSION]:
        with mistakes.collect(f"--dim {dim}"):
            chosen[dim] = _functions_at(name, dim, named)
    if instance is not None and name != "bbob":
        mistakes.add(f"--instance: {name} has no instances; only bbob has")
    mistakes.raise_any()
    instance = check_count("--instance", 1 if instance is None else instance, most=_LAST_INSTANCE)
    return SuiteChoice(name, chosen, instance)


def _numbers(suite: str, text: str) -> list[int]:
    """Of f1,f3 or f1-f5, with or without the f."""
    last, numbers = len(SUITES[suite].titles), list[int]()
    for item in to_names(text) or ("",):
        match = re.fullmatch(r"f?([0-9]{1,9})(?:-f?([0-9]{1,9}))?", item.lower())
        low, high = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= low <= high <= last:
            raise InputError(f"--functions: {suite} has f1 to f{last}, not {shown(item)}")
        numbers += range(low, high + 1)
    return list(dict.fromkeys(numbers))


def _functions_at(name: str, dim: int, named: list[int] | None) -> list[int]:
    suite = SUITES[name]
    every = [n for n in range(1, len(suite.titles) + 1) if n not in suite.withdrawn]
    if not suite.dims:
        if not 2 <= dim <= MAX_DIMENSIONS:
            raise InputError(f"{name} has D = 2 to {MAX_DIMENSIONS:,}")
        return named or every
    right = f"{name} has D = {listed(list(map(str, suite.dims)))}"
    if dim not in suite.dims and dim not in suite.undefined:
        raise InputError(right + f"; for D = {dim}, use BBOB: --suite bbob" * (dim > 1))
    undefined = suite.undefined.get(dim, ())
    if named is None and dim in suite.dims:
        return [number for number in every if number not in undefined]
    if missing := [f"f{number}" for number in named or every if number in undefined]:
        raise InputError(
            f"{right}, and at D = {dim} no {', '.join(missing)}; choose others with --functions"
        )
    return named or every
