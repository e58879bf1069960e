"""The costs of points that an outside algorithm asks for, on any objective."""

from collections.abc import Callable

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import kernel
from etvsched.swarm.landscape import Landscape, Objective, evaluate
from etvsched.swarm.user_function import UserFunction

Pricer = Callable[[Floats], Floats]  # from a row for each point, all within the bounds


def pricer_of(objective: Objective) -> Pricer:
    function = objective if isinstance(objective, UserFunction) else None
    if function and (of_rows := getattr(function.function, "errors_of_rows", None)):
        return of_rows  # a suite's function takes a whole population in one call
    landscape = objective.landscape(0)

    def price(points: Floats) -> Floats:
        costs = np.empty(len(points))
        _evaluate_rows(landscape, points, costs)
        if function:
            function.raise_any_failure()
        return costs

    return price


def warm_up(objective: Objective) -> None:
    pricer_of(objective)(np.empty((0, len(objective.bounds[0]))))


@kernel
def _evaluate_rows(landscape: Landscape, points: Floats, costs: Floats) -> None:
    for row in range(len(points)):
        costs[row] = evaluate(landscape, points[row])
