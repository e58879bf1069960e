"""The Sum of Different Powers, f2 of Table 1."""

import numpy as np

from etvsched.compiled.intrinsics import select
from etvsched.compiled.kernels import inline
from etvsched.swarm.formulas.forms import SumOfTerms

_EXPONENT_BITS = 14  # enough for the limit of 10,000 dimensions

# Below _VANISHES[k], |z|^(k+2) is subnormal. Those are slow, and count as 0.
_VANISHES = np.finfo(float).tiny ** (1 / np.arange(2, 2**_EXPONENT_BITS))


@inline
def _term(k: int, z: float) -> float:
    return _power(select(abs(z) < _VANISHES[k], 0.0, abs(z)), k + 2)


@inline
def _power(base: float, exponent: int) -> float:
    """Square and multiply from the top bit, so that nothing overflows before the result does."""
    result = 1.0
    for bit in range(_EXPONENT_BITS):
        is_set = exponent & (1 << (_EXPONENT_BITS - 1) >> bit) != 0
        result = result * result * select(is_set, base, 1.0)
    return result


FORMULA = SumOfTerms("sum(|x[i]|^(i+1))", 100, _term)
