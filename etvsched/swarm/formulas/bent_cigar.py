"""The Bent Cigar function, f1 of Table 1."""

from etvsched.compiled.intrinsics import select
from etvsched.compiled.kernels import inline
from etvsched.swarm.formulas.forms import SumOfTerms


@inline
def _term(k: int, z: float) -> float:
    return select(k == 0, 1.0, 1e6) * z * z


FORMULA = SumOfTerms("x[1]^2 + 1e6 sum(x[i]^2, i >= 2)", 100, _term)
