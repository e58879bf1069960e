"""The paper's benchmark functions (Table 1), plain, shifted or rotated."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.swarm.landscape import Landscape
from etvsched.swarm.landscapes import formulas
from etvsched.swarm.landscapes.rosenbrock import Rosenbrock
from etvsched.swarm.landscapes.rotated import Rotated
from etvsched.swarm.landscapes.separable import Separable

_SHIFT_SHARE = 0.8  # of the bounds, so that the optimum stays well inside them


class Definition(NamedTuple):
    formula: int
    expression: str
    bound: float  # the search space is ±bound


FUNCTIONS = {
    "bent_cigar": Definition(formulas.BENT_CIGAR, "x[1]^2 + 1e6 sum(x[i]^2, i >= 2)", 100),
    "different_powers": Definition(formulas.DIFFERENT_POWERS, "sum(|x[i]|^(i+1))", 100),
    "rosenbrock": Definition(
        formulas.ROSENBROCK, "sum(100 (x[i]^2 - x[i+1])^2 + (x[i] - 1)^2, i < D)", 100
    ),
    "rastrigin": Definition(formulas.RASTRIGIN, "sum(x[i]^2 - 10 cos(2 pi x[i]) + 10)", 500),
    "step": Definition(formulas.STEP, "sum((x[i] + 0.5)^2)", 100),
}


@dataclass(frozen=True, eq=False)
class BenchmarkFunction:
    """f((x - shift) · rotation) on the cube from `low` to `high`."""

    name: str
    low: float
    high: float
    shift: Floats
    rotation: Floats | None

    @classmethod
    def create(
        cls, name: str, dim: int, *, shift: bool = False, rotate: bool = False, seed: int = 0
    ) -> "BenchmarkFunction":
        """The shift and the rotation depend only on the seed, the function and the dimension."""
        formula, _, bound = FUNCTIONS[name]
        rng = np.random.default_rng([seed, formula, dim])
        offset = rng.uniform(-bound, bound, dim) * _SHIFT_SHARE
        rotation = None
        if rotate:
            q, r = np.linalg.qr(rng.standard_normal((dim, dim)))
            rotation = np.ascontiguousarray(q * np.sign(np.diag(r)))  # the signs make it uniform
        return cls(name, -bound, bound, offset if shift else np.zeros(dim), rotation)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        return np.full_like(self.shift, self.low), np.full_like(self.shift, self.high)

    def landscape(self, sources: int) -> Landscape:
        formula = FUNCTIONS[self.name].formula
        if self.rotation is not None:
            return Rotated.build(formula, self.shift, self.rotation, sources)
        if formula == formulas.ROSENBROCK:
            return Rosenbrock.build(self.shift, sources)
        return Separable.build(formula, self.shift, sources)
