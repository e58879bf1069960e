"""jSO, L-SHADE and CMA-ES from minionpy, each as a function like a user's own."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from etvsched.arrays import Floats
from etvsched.swarm.external.cost import Cost

_BYTES_A_NUMBER = 64  # a population crosses into Python as lists of floats, beside its archive
# jSO and L-SHADE weight their memories of F and CR by differences of costs, so one infinite cost
# would turn them into NaN for good. A population's sum of this one is still finite.
_LARGEST_COST = 1e300
_PILOT_SHARE = 0.015  # of a time limit: a run this long shows the speed well enough


@dataclass(frozen=True)
class MinionAlgorithm:
    """One of minionpy's algorithms, under the library's default settings apart from `options`."""

    class_name: str
    options: Mapping[str, object]
    rows: Callable[[int], float]  # of its population or its matrices, by the dimension
    shrinks: bool = True  # its population, over a number of evaluations that it must be told

    def __call__(
        self,
        cost: Cost,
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
        in_time = _budgets_in_time(cost, 4 * max(4, int(self.rows(len(bounds)))))
        while left > 0:
            budget = next(in_time) if self.shrinks and cost.seconds_left is not None else left
            algorithm = getattr(minionpy, self.class_name)
            try:
                algorithm(
                    costs_of,
                    bounds,
                    maxevals=min(budget, left),
                    seed=seed,
                    options=dict(self.options),
                ).optimize()
            except RuntimeError as error:  # which the library makes of any exception, Ctrl-C too
                raise (raised[0] if raised else error) from None
            seed = int(seeds.integers(2**31))

    def bytes_in_dimension(self, dim: int) -> int:
        return int(_BYTES_A_NUMBER * self.rows(dim) * dim)


def _budgets_in_time(cost: Cost, evaluations: int) -> Iterator[int]:
    """Evaluations for each run under a time limit. Short runs measure what fits into the rest."""
    pilot_seconds = _PILOT_SHARE * (cost.seconds_left or 0)
    while True:
        started = time.perf_counter()
        yield evaluations
        took = time.perf_counter() - started
        fitting = math.ceil(evaluations / took * (cost.seconds_left or 0))
        evaluations = max(1, min(fitting, 2 * evaluations) if took < pilot_seconds else fitting)


_SHADE = {
    "x_tol": -1.0,  # as published, they never stop before the budget
    # The papers move a coordinate that leaves the bounds halfway from its parent to the bound. The
    # library lacks that. Its nearest draws it between the bound and its own mirror image.
    "bound_strategy": "reflect-random",
}
_CMAES = {"f_tol": 1e-12}  # Hansen's TolFun, without which it never restarts on a plateau

jso = MinionAlgorithm("jSO", _SHADE, lambda dim: 25 * math.sqrt(dim) * math.log(dim))
lshade = MinionAlgorithm("LSHADE", _SHADE, lambda dim: 18 * dim)
cmaes = MinionAlgorithm("BIPOP_aCMAES", _CMAES, lambda dim: dim, shrinks=False)
