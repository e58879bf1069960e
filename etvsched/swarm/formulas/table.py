"""The benchmark functions: those of the paper's Table 1, and that of its Figure 1.

Each is a sum, and no term may be negative.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from etvsched.compiled.intrinsics import multiply_add, select
from etvsched.compiled.kernels import inline

_EXPONENT_BITS = 14  # enough for the limit of 10,000 dimensions
# Below _VANISHES[k], |z|^(k+2) is subnormal. Those are slow, and count as 0.
_VANISHES = np.finfo(float).tiny ** (1 / np.arange(2, 2**_EXPONENT_BITS))
# Taylor's series of sin(πr) / r in r², highest power first. It is exact to rounding for |r| ≤ ½.
_SERIES = tuple(
    (-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in reversed(range(11))
)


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


@inline
def _sin_pi_but_for_sign(z: float) -> float:
    """±sin(πz). Unlike libm's sine, it vectorises, and rounds alike on every processor."""
    r = z - np.rint(z)
    square, series = r * r, 0.0
    for n in range(len(_SERIES)):
        series = multiply_add(series, square, _SERIES[n])
    return r * series


@inline
def _bent_cigar(k: int, z: float) -> float:
    return select(k == 0, 1.0, 1e6) * z * z


@inline
def _different_powers(k: int, z: float) -> float:
    """Square and multiply from the top bit, so that nothing overflows before the result does."""
    base, exponent, result = select(abs(z) < _VANISHES[k], 0.0, abs(z)), k + 2, 1.0
    for bit in range(_EXPONENT_BITS):
        is_set = exponent & (1 << (_EXPONENT_BITS - 1) >> bit) != 0
        result = result * result * select(is_set, base, 1.0)
    return result


@inline
def _rosenbrock(z: float, following: float) -> float:
    valley = z * z - following
    return 100 * (valley * valley) + (z - 1) * (z - 1)


@inline
def _rastrigin(k: int, z: float) -> float:
    """10 - 10 cos(2πz) cancels to 0 below z = 1e-9. The equal 20 sin²(πz) does not."""
    sine = _sin_pi_but_for_sign(z)
    return z * z + 20 * sine * sine


@inline
def _step(k: int, z: float) -> float:
    """Unrounded, since the paper's results are not integers."""
    return (z + 0.5) * (z + 0.5)


@inline
def _expanded_schaffer(z: float, following: float) -> float:
    """CEC's Expanded Schaffer F6, since the paper prints no formula for its Figure 1.

    ½ + (sin²√s − ½)·w², with w = 1 / (1 + s/1000), is arranged so that nothing cancels near 0.
    """
    s = z * z + following * following
    sine, w = _sin_pi_but_for_sign(math.sqrt(s) * (1 / math.pi)), 1 / (1 + 0.001 * s)
    return w * (w * sine * sine + 0.0005 * s * (1 + w))


# A function's position here is its number, which seeds its shift and rotation. Add at the end.
FUNCTIONS: dict[str, SumOfTerms | SumOfLinks] = {
    "bent_cigar": SumOfTerms("x[1]^2 + 1e6 sum(x[i]^2, i >= 2)", 100, _bent_cigar),
    "different_powers": SumOfTerms("sum(|x[i]|^(i+1))", 100, _different_powers),
    "rosenbrock": SumOfLinks(
        "sum(100 (x[i]^2 - x[i+1])^2 + (x[i] - 1)^2, i < D)", 100, _rosenbrock, ring=False
    ),
    "rastrigin": SumOfTerms("sum(x[i]^2 - 10 cos(2 pi x[i]) + 10)", 500, _rastrigin),
    "step": SumOfTerms("sum((x[i] + 0.5)^2)", 100, _step),
    "expanded_schaffer": SumOfLinks(
        "sum(0.5 + (sin(sqrt(s[i]))^2 - 0.5) / (1 + 0.001 s[i])^2), "
        "s[i] = x[i]^2 + x[i+1]^2, x[D+1] = x[1]",
        100,
        _expanded_schaffer,
        ring=True,
    ),
}
TABLE_1 = tuple(FUNCTIONS)[:5]
