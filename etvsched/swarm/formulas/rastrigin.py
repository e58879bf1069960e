"""Rastrigin's function, f4 of Table 1."""

from etvsched.compiled.kernels import inline
from etvsched.swarm.formulas.forms import SumOfTerms
from etvsched.swarm.formulas.sine import sin_pi_but_for_sign


@inline
def _term(k: int, z: float) -> float:
    # 10 - 10 cos(2πz) cancels to 0 below z = 1e-9. The equal 20 sin²(πz) does not.
    sine = sin_pi_but_for_sign(z)
    return z * z + 20 * sine * sine


FORMULA = SumOfTerms("sum(x[i]^2 - 10 cos(2 pi x[i]) + 10)", 500, _term)
