"""The table of benchmark functions."""

from etvsched.swarm.formulas import (
    bent_cigar,
    different_powers,
    expanded_schaffer,
    rastrigin,
    rosenbrock,
    step,
)
from etvsched.swarm.formulas.forms import Formula

# A function's place here is its number, which seeds its shift and rotation. Add at the end.
FUNCTIONS: dict[str, Formula] = {
    "bent_cigar": bent_cigar.FORMULA,
    "different_powers": different_powers.FORMULA,
    "rosenbrock": rosenbrock.FORMULA,
    "rastrigin": rastrigin.FORMULA,
    "step": step.FORMULA,
    "expanded_schaffer": expanded_schaffer.FORMULA,
}
TABLE_1 = tuple(FUNCTIONS)[:5]
