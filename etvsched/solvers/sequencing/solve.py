"""The best route that can be found in the time allowed, and a bound on any other."""

import math
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.errors import RunError
from etvsched.model.proof import Overload
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.sequencing.costs.best_modes import route_cost
from etvsched.solvers.sequencing.incumbent import Incumbent, OutOfScaleError
from etvsched.solvers.sequencing.model import Model
from etvsched.solvers.sequencing.scale import Scaled, scaled
from etvsched.solvers.sequencing.stages.closing import close_gap
from etvsched.solvers.sequencing.stages.opening import open_timed, open_untimed
from etvsched.solvers.sequencing.stages.waiting import shorten_waits
from etvsched.solvers.stopping import Stopping


class Solution(NamedTuple):
    order: Ints
    objective: float
    lower_bound: float
    optimal: bool
    seconds: float
    least_tardiness: float = 0.0  # in total, of any route
    overloads: Sequence[Overload] = ()


def solve(
    problem: SequencingProblem,
    stopping: Stopping | float,
    stop: threading.Event | None = None,
    start: Ints | None = None,
) -> Solution:
    """Search until the best route is proven and waits little, or `stopping` says so.

    A number of seconds, with `stop`, may stand for `stopping`. The answer is no worse than the
    order `start`, once that is made legal.
    """
    if not isinstance(stopping, Stopping):
        stopping = Stopping(stopping, stop)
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
) -> Solution:
    problem = scale.problem
    model = Model(problem, deadline)
    prompt = bool(problem.release.any()) and not problem.hard_deadlines
    best = Incumbent(model, prompt, scale, stopping)
    for order in orders:
        best.offer(order)
    with suppress(OutOfTimeError):
        prices = open_timed(model, best) if problem.timed else open_untimed(model, best)
        close_gap(model, best, prices, stopping.cores)
        if prompt:
            shorten_waits(model, best, prices)
    if not best.feasible:
        raise RunError(
            "no route can keep every time window"
            if best.proven
            else "no route that keeps every time window was found in the time allowed"
        )
    cost = route_cost(problem, best.order) if prompt else best.cost
    return Solution(
        order=best.order,
        objective=scale.original(cost),
        lower_bound=scale.original(cost if best.proven else best.bound),
        optimal=bool(best.proven),
        seconds=deadline.elapsed,
        least_tardiness=scale.original(best.overloading.least_tardiness),
        overloads=[Overload(*map(scale.original, each)) for each in best.overloading.windows],
    )
