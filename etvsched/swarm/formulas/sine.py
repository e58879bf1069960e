"""A sine that vectorises, and that rounds alike on every processor, which libm's need not."""

import math

import numpy as np

from etvsched.compiled.intrinsics import multiply_add
from etvsched.compiled.kernels import inline

# Taylor's series of sin(πr) / r in r², highest power first. It is exact to rounding for |r| ≤ ½.
_SERIES = tuple(
    (-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in reversed(range(11))
)


@inline
def sin_pi_but_for_sign(z: float) -> float:
    """±sin(πz), for a caller that squares it."""
    r = z - np.rint(z)
    square, series = r * r, 0.0
    for n in range(len(_SERIES)):
        series = multiply_add(series, square, _SERIES[n])
    return r * series
