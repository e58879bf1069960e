"""Evaluates whole populations of points, on any objective."""

from collections.abc import Callable

import numpy as np

from etvsched.arrays import Floats
from etvsched.swarm.landscape import Objective, evaluate_rows
from etvsched.swarm.user_function import UserFunction

Evaluator = Callable[[Floats], Floats]  # from points (n, dim) within the bounds to costs (n,)


def evaluator_of(objective: Objective) -> Evaluator:
    """The fastest way to evaluate many points of this objective."""
    function = objective if isinstance(objective, UserFunction) else None
    if function and (of_rows := getattr(function.function, "errors_of_rows", None)):
        return of_rows  # a suite's function takes a whole population in one call
    landscape = objective.landscape(0)

    def costs_of(points: Floats) -> Floats:
        costs = np.empty(len(points))
        evaluate_rows(landscape, points, costs)
        if function:
            function.raise_any_failure()
        return costs

    return costs_of


def warm_up(objective: Objective) -> None:
    """Compile or load the evaluator's kernel."""
    evaluator_of(objective)(np.empty((0, len(objective.bounds[0]))))
