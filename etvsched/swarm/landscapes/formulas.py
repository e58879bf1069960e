"""The terms of the five benchmark functions (Table 1). No term is negative."""

import math

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.intrinsics import multiply_add, select
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import total

BENT_CIGAR, DIFFERENT_POWERS, ROSENBROCK, RASTRIGIN, STEP = range(5)

# Taylor's series of sin(πr) / r in r², highest power first. It is exact to rounding for |r| ≤ ½.
_SINE = tuple(
    (-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in reversed(range(11))
)
_EXPONENT_BITS = 14  # enough for the limit of 10,000 dimensions

# Below _VANISHES[k], |z|^(k+2) is subnormal. Those are slow, and count as 0.
_VANISHES = np.finfo(float).tiny ** (1 / np.arange(2, 2**_EXPONENT_BITS))


@inline
def term(formula: int, k: int, z: float) -> float:
    """What coordinate k, counted from 0, adds to a separable function."""
    if formula == BENT_CIGAR:
        return select(k == 0, 1.0, 1e6) * z * z
    if formula == DIFFERENT_POWERS:
        return _power(select(abs(z) < _VANISHES[k], 0.0, abs(z)), k + 2)
    if formula == RASTRIGIN:
        # 10 - 10 cos(2πz) cancels to 0 below z = 1e-9. The equal 20 sin²(πz) does not.
        sine = _sin_pi(z - np.rint(z))
        return z * z + 20 * sine * sine
    return (z + 0.5) * (z + 0.5)


@inline
def link(z: float, following: float) -> float:
    """What two neighbouring coordinates add to Rosenbrock's function."""
    valley = z * z - following
    return 100 * (valley * valley) + (z - 1) * (z - 1)


@helper
def fill_terms(formula: int, z: Floats, terms: Floats) -> None:
    # With the formula a constant, each copy of the loop is free of branches, and vectorises.
    if formula == BENT_CIGAR:
        _fill(BENT_CIGAR, z, terms)
    elif formula == DIFFERENT_POWERS:
        _fill(DIFFERENT_POWERS, z, terms)
    elif formula == RASTRIGIN:
        _fill(RASTRIGIN, z, terms)
    elif formula == STEP:
        _fill(STEP, z, terms)
    else:
        for k in range(len(z) - 1):
            terms[k] = link(z[k], z[k + 1])
        terms[len(z) - 1] = 0.0


@inline
def function_value(formula: int, z: Floats, terms: Floats) -> float:
    """f(z). Leaves the terms in `terms`."""
    fill_terms(formula, z, terms)
    return total(terms)


@inline
def _fill(formula: int, z: Floats, terms: Floats) -> None:
    for k in range(len(z)):
        terms[k] = term(formula, k, z[k])


@inline
def _sin_pi(r: float) -> float:
    square, series = r * r, 0.0
    for n in range(len(_SINE)):
        series = multiply_add(series, square, _SINE[n])
    return r * series


@inline
def _power(base: float, exponent: int) -> float:
    """Square and multiply from the top bit, so that nothing overflows before the result does."""
    result = 1.0
    for bit in range(_EXPONENT_BITS):
        is_set = exponent & (1 << (_EXPONENT_BITS - 1) >> bit) != 0
        result = result * result * select(is_set, base, 1.0)
    return result
