"""The function of Figure 1. The paper prints no formula, so this is CEC's Expanded Schaffer F6."""

import math

from etvsched.compiled.kernels import inline
from etvsched.swarm.formulas.forms import SumOfLinks
from etvsched.swarm.formulas.sine import sin_pi_but_for_sign


@inline
def _link(z: float, following: float) -> float:
    """½ + (sin²√s − ½)·w², with w = 1 / (1 + s/1000), arranged so that nothing cancels near 0."""
    s = z * z + following * following
    sine, w = sin_pi_but_for_sign(math.sqrt(s) * (1 / math.pi)), 1 / (1 + 0.001 * s)
    return w * (w * sine * sine + 0.0005 * s * (1 + w))


FORMULA = SumOfLinks(
    "sum(0.5 + (sin(sqrt(s[i]))^2 - 0.5) / (1 + 0.001 s[i])^2), "
    "s[i] = x[i]^2 + x[i+1]^2, x[D+1] = x[1]",
    100,
    _link,
    ring=True,
)
