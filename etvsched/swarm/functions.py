"""A benchmark function as an objective: plain, shifted or rotated."""

from dataclasses import dataclass

import numpy as np

from etvsched.arrays import Floats
from etvsched.swarm.formulas.table import FUNCTIONS, SumOfTerms
from etvsched.swarm.landscape import Landscape
from etvsched.swarm.landscapes.linked import Linked
from etvsched.swarm.landscapes.rotated import Rotated
from etvsched.swarm.landscapes.rounded_total import RoundedTotal
from etvsched.swarm.landscapes.separable import Separable
from etvsched.swarm.rotation import random_rotation

_SHIFT_SHARE = 0.8  # of the bounds, so that the optimum stays well inside them
_NUMBERS = {name: number for number, name in enumerate(FUNCTIONS)}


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
        bound, rng = FUNCTIONS[name].bound, np.random.default_rng([seed, _NUMBERS[name], dim])
        offset = rng.uniform(-bound, bound, dim) * _SHIFT_SHARE
        rotation = random_rotation(rng, dim) if rotate else None
        return cls(name, -bound, bound, offset if shift else np.zeros(dim), rotation)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        return np.full_like(self.shift, self.low), np.full_like(self.shift, self.high)

    def landscape(self, sources: int) -> Landscape:
        number = _NUMBERS[self.name]
        if self.rotation is None and isinstance(FUNCTIONS[self.name], SumOfTerms):
            return Separable.build(number, self.shift, sources)
        if self.rotation is None and len(self.shift) > 1:
            return Linked.build(number, self.shift, sources)
        rotation = np.eye(1) if self.rotation is None else self.rotation  # its own neighbour
        return Rotated.build(number, self.shift, rotation, sources)

    def landscape_of_totals(self, sources: int) -> Landscape:
        """A landscape that judges a move by the rounded total, not by the terms that it changes."""
        if self.rotation is not None:
            return self.landscape(sources)
        return RoundedTotal.build(_NUMBERS[self.name], self.shift, sources)
