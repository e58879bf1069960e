"""A function of z = (x - shift) · rotation. A move adds one row of the matrix to z: O(D)."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import copy
from etvsched.swarm.formulas.by_number import function_value
from etvsched.swarm.landscape import is_kept


class Rotated(NamedTuple):
    """The landscape of a rotated function, which keeps z for each source."""

    formula: int
    shift: Floats  # (dim,)
    rotation: Floats  # (dim, dim)
    z: Floats  # (sources, dim)
    updates: Ints  # (sources,) moves added to z since it was computed afresh
    scratch_z: Floats
    scratch_terms: Floats

    @classmethod
    def build(cls, formula: int, shift: Floats, rotation: Floats, sources: int) -> "Rotated":
        dim = len(shift)
        z, updates = np.zeros((sources, dim)), np.zeros(sources, np.int64)
        return cls(formula, shift, rotation, z, updates, np.zeros(dim), np.zeros(dim))

    def evaluate(self, x: Floats) -> float:
        return _cost_afresh(self, x, self.scratch_z)

    def evaluate_source(self, source: int, x: Floats) -> float:
        self.updates[source] = 0
        return _cost_afresh(self, x, self.z[source])

    def evaluate_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
    ) -> float:
        return _cost_after(self, source, k, value - x[k])

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        z, new_cost = self.z[source], _cost_after(self, source, k, value - x[k])
        if not is_kept(new_cost, cost, ties):
            return cost, False
        x[k] = value
        # Rounding builds up in z. Clearing it once in D moves keeps a move at O(D) on average.
        self.updates[source] = (self.updates[source] + 1) % len(x)
        if self.updates[source] == 0:
            return _cost_afresh(self, x, z), new_cost < cost
        copy(self.scratch_z, z)
        return new_cost, new_cost < cost


@inline
def _cost_after(landscape: Rotated, source: int, k: int, step: float) -> float:
    """Leaves the moved point in `scratch_z`."""
    z, row = landscape.z[source], landscape.rotation[k]
    for j in range(len(z)):
        landscape.scratch_z[j] = z[j] + step * row[j]
    return function_value(landscape.formula, landscape.scratch_z, landscape.scratch_terms)


@helper
def _cost_afresh(landscape: Rotated, x: Floats, z: Floats) -> float:
    for j in range(len(x)):
        z[j] = 0.0
    for k in range(len(x)):
        row, offset = landscape.rotation[k], x[k] - landscape.shift[k]
        for j in range(len(x)):
            z[j] += offset * row[j]
    return function_value(landscape.formula, z, landscape.scratch_terms)
