"""The Step function, f5 of Table 1: unrounded, since the paper's results are not integers."""

from etvsched.compiled.kernels import inline
from etvsched.swarm.formulas.forms import SumOfTerms


@inline
def _term(k: int, z: float) -> float:
    return (z + 0.5) * (z + 0.5)


FORMULA = SumOfTerms("sum((x[i] + 0.5)^2)", 100, _term)
