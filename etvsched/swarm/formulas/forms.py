"""The two forms of a benchmark function. Both are sums, and no term may be negative."""

from collections.abc import Callable
from typing import NamedTuple


class SumOfTerms(NamedTuple):
    """A separable function: each coordinate adds one term."""

    expression: str
    bound: float  # the search space is ±bound
    term: Callable[[int, float], float]  # what coordinate k, counted from 0, adds at z


class SumOfLinks(NamedTuple):
    """A function in which each pair of adjacent coordinates adds one term, called a link."""

    expression: str
    bound: float
    link: Callable[[float, float], float]  # what a coordinate and the following one add
    ring: bool  # the first coordinate follows the last


Formula = SumOfTerms | SumOfLinks
