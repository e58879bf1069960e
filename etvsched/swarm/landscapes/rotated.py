"""A function of z = (x - shift) · rotation. A move adds one row of the matrix to z: O(D)."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper
from etvsched.compiled.vectors import copy
from etvsched.swarm.landscape import is_kept
from etvsched.swarm.landscapes.formulas import function_value


class Rotated(NamedTuple):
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

    def settle(self, source: int, x: Floats) -> float:
        self.updates[source] = 0
        return _cost_afresh(self, x, self.z[source])

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        z, row, step = self.z[source], self.rotation[k], value - x[k]
        for j in range(len(x)):
            self.scratch_z[j] = z[j] + step * row[j]
        new_cost = function_value(self.formula, self.scratch_z, self.scratch_terms)
        if not is_kept(new_cost, cost, ties):
            return cost, False
        x[k] = value
        # Rounding builds up in z. Clearing it once in D moves keeps a move at O(D) on average.
        self.updates[source] = (self.updates[source] + 1) % len(x)
        if self.updates[source] == 0:
            return _cost_afresh(self, x, z), new_cost < cost
        copy(self.scratch_z, z)
        return new_cost, new_cost < cost


@helper
def _cost_afresh(landscape: Rotated, x: Floats, z: Floats) -> float:
    for j in range(len(x)):
        z[j] = 0.0
    for k in range(len(x)):
        row, offset = landscape.rotation[k], x[k] - landscape.shift[k]
        for j in range(len(x)):
            z[j] += offset * row[j]
    return function_value(landscape.formula, z, landscape.scratch_terms)
