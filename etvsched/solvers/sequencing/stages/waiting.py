"""Less waiting for the same objective, in rounds of doubling effort for as long as they gain."""

import math
from itertools import count

from etvsched.solvers.sequencing.bounds.assignment import Prices
from etvsched.solvers.sequencing.incumbent import Incumbent
from etvsched.solvers.sequencing.local_search.search import Search
from etvsched.solvers.sequencing.model import Model

_WORK_PER_JOB = 5_000  # of the first round
_LEAST_GAIN = 0.003  # of the waiting: a second in five minutes


def shorten_waits(model: Model, best: Incumbent, prices: Prices) -> None:
    search, deadline = Search(model, prices.reach), model.deadline
    hurried = best.good_enough and not best.proven  # the user asked to stop at this gap
    for doublings in count():
        waiting = best.waiting
        if deadline.passed or waiting <= best.precision:
            return
        work = _WORK_PER_JOB * model.problem.size * 2**doublings
        for order in search.prompter(best.order, work if best.good_enough else math.inf, deadline):
            best.offer(order)
        if hurried or best.waiting >= waiting * (1 - _LEAST_GAIN):
            return
