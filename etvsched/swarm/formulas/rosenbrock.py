"""Rosenbrock's function, f3 of Table 1."""

from etvsched.compiled.kernels import inline
from etvsched.swarm.formulas.forms import SumOfLinks


@inline
def _link(z: float, following: float) -> float:
    valley = z * z - following
    return 100 * (valley * valley) + (z - 1) * (z - 1)


FORMULA = SumOfLinks("sum(100 (x[i]^2 - x[i+1])^2 + (x[i] - 1)^2, i < D)", 100, _link, ring=False)
