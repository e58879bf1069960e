"""The sequencing solver: the best order found in the time allowed, and a lower bound."""

import math
from contextlib import suppress

import numpy as np

from etvsched.arrays import Ints
from etvsched.errors import RunError
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.incumbent import Result
from etvsched.solvers.sequencing.best_order import BestOrder, OutOfScaleError
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.scale import Scaled, scaled
from etvsched.solvers.sequencing.stages import (
    close_gap,
    construct_timed,
    construct_untimed,
    shorten_waits,
)
from etvsched.solvers.stopping import Stopping


def solve(
    problem: SequencingProblem, stopping: Stopping, start: Ints | None = None
) -> Result[Ints]:
    """Search until an order (n,) is proven optimal and its waits are short, or until `stopping`.

    The answer is no worse than the order `start`, once that obeys the precedence.
    """
    deadline = Deadline(stopping.seconds, stopping.event)
    orders = [np.lexsort((problem.due, problem.release)), *([] if start is None else [start])]
    known_cost = math.inf
    while True:
        try:
            return _solve_scaled(scaled(problem, known_cost), orders, stopping, deadline)
        except OutOfScaleError as cheaper:
            orders, known_cost = [cheaper.order], cheaper.cost


def _solve_scaled(
    scale: Scaled, orders: list[Ints], stopping: Stopping, deadline: Deadline
) -> Result[Ints]:
    problem = scale.problem
    data = ProblemData(problem, deadline)
    minimise_wait = bool(problem.release.any()) and not problem.hard_deadlines
    best = BestOrder(data, minimise_wait, scale, stopping)
    for order in orders:
        best.offer_order(order)
    with suppress(OutOfTimeError):
        duals = construct_timed(data, best) if problem.timed else construct_untimed(data, best)
        close_gap(data, best, duals, stopping.cores)
        if minimise_wait:
            shorten_waits(data, best, duals)
    if not best.feasible:
        raise RunError(
            "no route can keep every time window"
            if best.proven
            else "no route that keeps every time window was found in the time allowed"
        )
    return best.unscaled_result(deadline.elapsed)
