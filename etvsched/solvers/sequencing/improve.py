"""A better order in a fixed amount of work, for a planner that has no time for bounds."""

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.sequencing.incumbent import Incumbent
from etvsched.solvers.sequencing.local_search.search import Search
from etvsched.solvers.sequencing.model import Model

REPLAN_WORK = 150_000  # for each new job; a million takes about 50 ms

_WAITING_SHARE = 0.2  # of the work, on top


def improve(problem: SequencingProblem, order: Ints, work: int) -> Ints:
    """A legal order that is no worse than the legal `order`. The clock plays no part.

    With times, it waits as little as can be found for its objective.
    """
    model = Model(problem)
    best = Incumbent(model, prompt=problem.timed and not problem.hard_deadlines)
    best.offer(np.array(order, np.int64))
    search = Search(model, model.arcs.cost.min(axis=0))
    for found in search.cheaper(best.order, work, NEVER):
        best.offer(found)
    if best.prompt:
        for found in search.prompter(best.order, _WAITING_SHARE * work, NEVER):
            best.offer(found)
    return best.order
