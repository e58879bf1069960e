"""jSO, L-SHADE and CMA-ES from minionpy, each as a function like a user's own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from etvsched.arrays import Floats

_BYTES_A_NUMBER = 64  # a population crosses into Python as lists of floats, beside its archive


@dataclass(frozen=True)
class MinionAlgorithm:
    """One of minionpy's algorithms, under the library's default settings apart from `options`."""

    class_name: str
    options: Mapping[str, object]
    rows: Callable[[int], float]  # of its population or its matrices, by the dimension

    def __call__(
        self,
        cost: Callable[[Floats], Any],
        lower: Floats,
        upper: Floats,
        evaluations: int,
        seed: int,
    ) -> None:
        """Spend the whole budget: an algorithm that stops early starts again on what is left."""
        import minionpy

        free = lower < upper  # the library refuses a coordinate that is fixed
        bounds = list(zip(lower[free].tolist(), upper[free].tolist(), strict=True))
        left, seeds = evaluations, np.random.default_rng(seed)
        raised: list[BaseException] = []

        def costs_of(population: list[list[float]]) -> list[float]:
            nonlocal left
            try:
                points = np.tile(lower, (len(population), 1))
                points[:, free] = np.reshape(population, (-1, len(bounds)))
                left -= len(points)
                return list(cost(points).tolist())
            except BaseException as error:
                raised.append(error)
                raise

        while not bounds:
            cost(lower)
        while left > 0:
            algorithm = getattr(minionpy, self.class_name)
            try:
                algorithm(
                    costs_of, bounds, maxevals=left, seed=seed, options=dict(self.options)
                ).optimize()
            except RuntimeError as error:  # which the library makes of any exception, Ctrl-C too
                raise (raised[0] if raised else error) from None
            seed = int(seeds.integers(2**31))

    def bytes_in_dimension(self, dim: int) -> int:
        return int(_BYTES_A_NUMBER * self.rows(dim) * dim)


# As published, these two run to the end of their budget, over which their population shrinks.
_NEVER_CONVERGED = {"x_tol": -1.0}

jso = MinionAlgorithm("jSO", _NEVER_CONVERGED, lambda dim: 25 * math.sqrt(dim) * math.log(dim))
lshade = MinionAlgorithm("LSHADE", _NEVER_CONVERGED, lambda dim: 18 * dim)
cmaes = MinionAlgorithm("BIPOP_aCMAES", {}, lambda dim: dim)
