"""jSO, L-SHADE and CMA-ES from minionpy, each as a function like a user's own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from etvsched.arrays import Floats

_BYTES_A_NUMBER = 64  # a population crosses into Python as lists of floats, beside its archive
# jSO and L-SHADE weight their memories of F and CR by differences of costs, so one infinite cost
# would turn them into NaN for good. A population's sum of this one is still finite.
_LARGEST_COST = 1e300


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
                return list(np.clip(cost(points), -_LARGEST_COST, _LARGEST_COST).tolist())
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


_SHADE = {
    "x_tol": -1.0,  # as published, they never stop before the budget
    # The papers move a coordinate that leaves the bounds halfway from its parent to the bound. The
    # library lacks that. Its nearest draws it between the bound and its own mirror image.
    "bound_strategy": "reflect-random",
}
_CMAES = {"f_tol": 1e-12}  # Hansen's TolFun, without which it never restarts on a plateau

jso = MinionAlgorithm("jSO", _SHADE, lambda dim: 25 * math.sqrt(dim) * math.log(dim))
lshade = MinionAlgorithm("LSHADE", _SHADE, lambda dim: 18 * dim)
cmaes = MinionAlgorithm("BIPOP_aCMAES", _CMAES, lambda dim: dim)
