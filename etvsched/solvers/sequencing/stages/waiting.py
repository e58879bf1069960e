"""The last stage: less waiting at the same objective."""

import math
from itertools import count

from etvsched.solvers.sequencing.best_order import BestOrder
from etvsched.solvers.sequencing.bounds.assignment import Duals
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from etvsched.solvers.sequencing.problem_data import ProblemData

_WORK_PER_JOB = 5_000  # of the first round
_LEAST_GAIN = 0.003  # of the waiting: a second in five minutes


def shorten_waits(data: ProblemData, best: BestOrder, duals: Duals) -> None:
    """Anneal the total wait, in rounds of doubling effort for as long as they gain."""
    search, deadline = LocalSearch(data, duals.incoming), data.deadline
    stopped_at_gap = best.good_enough and not best.proven  # the user asked to stop at this gap
    for doublings in count():
        waiting = best.cost.wait
        if deadline.passed or waiting <= best.precision:
            return
        work = _WORK_PER_JOB * data.problem.size * 2**doublings if best.good_enough else math.inf
        for order in search.reduce_wait(best.solution, work, deadline):
            best.offer_order(order)
        if stopped_at_gap or best.cost.wait >= waiting * (1 - _LEAST_GAIN):
            return
