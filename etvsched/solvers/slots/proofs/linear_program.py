"""A linear program that is built in blocks, with a bound that is safe from rounding."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline


class Solution(NamedTuple):
    bound: float  # no solution costs less
    amounts: Floats  # by column
    duals: Floats  # by row


class LinearProgram:
    """Minimises the cost of amounts of 0 or more. Some optimum has none above `most`."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._limits: list[float] = []
        self._is_equation: list[bool] = []
        self._costs: list[Floats] = []
        self._entries: list[tuple[Floats, Ints, Ints]] = []  # values, rows, columns
        self.columns = 0

    def equal(self, rows: int, to: float = 0.0) -> Ints:
        """Add so many equations, and return their rows. `at_most` adds inequalities."""
        return self._add_rows([to] * rows, True)

    def at_most(self, limits: Floats | Ints) -> Ints:
        return self._add_rows(limits.tolist(), False)

    def add(self, costs: Floats, *entries: tuple[Ints, float]) -> Ints:
        """Add and return a column for each cost. An entry is their rows, and one coefficient."""
        columns = self.columns + np.arange(len(costs))
        self.columns += len(costs)
        self._costs.append(costs)
        self._entries += [(np.full(len(rows), value), rows, columns) for rows, value in entries]
        return columns

    def solve(self, deadline: Deadline) -> Solution | None:
        from scipy.optimize import linprog
        from scipy.sparse import csr_array

        if deadline.passed:
            return None
        values, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        costs, limits = np.concatenate(self._costs), np.array(self._limits)
        matrix = csr_array((values, (rows, columns)), shape=(len(limits), len(costs)))
        equal = np.array(self._is_equation)
        constraints = matrix[~equal], limits[~equal], matrix[equal], limits[equal]
        result = linprog(costs, *constraints, options={"time_limit": deadline.left})
        if not result.success:
            return None
        duals = np.empty(len(limits))
        duals[equal] = result.eqlin.marginals
        duals[~equal] = np.minimum(result.ineqlin.marginals, 0.0)
        # Weak duality, less all that the solver's tolerances may have let through
        shortfall = np.minimum(costs - matrix.T @ duals, 0.0).sum()
        return Solution(float(duals @ limits + self._most * shortfall), result.x, duals)

    def _add_rows(self, limits: list[float], equation: bool) -> Ints:
        self._limits += limits
        self._is_equation += [equation] * len(limits)
        return np.arange(len(self._limits) - len(limits), len(self._limits))
