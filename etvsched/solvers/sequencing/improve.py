"""Local search alone, on a fixed budget of work, for planners that have no time for bounds."""

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.sequencing.best_order import BestOrder
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.scale import Scaled
from etvsched.solvers.stopping import Stopping

REPLAN_WORK = 150_000  # for each new job; a million takes about 50 ms

_WAITING_SHARE = 0.2  # of the work, on top


def improve(problem: SequencingProblem, order: Ints, work: int) -> Ints:
    """An order (n,) that is no worse than `order`. Both obey the precedence.

    `work` is about the number of moves tried, so the result does not depend on the machine's speed.
    With release or due times, the total wait is then reduced at the same objective.
    """
    data = ProblemData(problem)
    minimise_wait = problem.timed and not problem.hard_deadlines
    best = BestOrder(data, minimise_wait, Scaled(problem), Stopping(np.inf))
    best.offer_order(order)
    search = LocalSearch(data, data.arcs.cost.min(axis=0))
    for found in search.reduce_cost(best.solution, work, NEVER):
        best.offer_order(found)
    if minimise_wait:
        for found in search.reduce_wait(best.solution, _WAITING_SHARE * work, NEVER):
            best.offer_order(found)
    return best.solution
