"""A better plan from the last one, for a fixed amount of work, so that a replay is repeatable."""

import numpy as np

from etvsched.solvers.fleet.aims import aims_of
from etvsched.solvers.fleet.plan import Plan, plan_by_order
from etvsched.solvers.fleet.starts import first_plan, nearest_allowed, zones
from etvsched.solvers.fleet.sweeps import Sweeper
from etvsched.solvers.fleet.tables import Tables
from etvsched.solvers.problem import Problem

_MOVES_PER_NEW_JOB = 6_000  # a few milliseconds
_MOVES_PER_PAIR = 40  # of jobs: more than this only tries the same moves again


def replan(problem: Problem, last_plan: dict[int, int], new_jobs: int) -> Plan:
    """`last_plan` has the ETV of each job that was planned, in their order."""
    tables = Tables.of(problem)
    best = first_plan(problem, tables)
    if last_plan:
        planned, etvs = np.array(list(last_plan)), zones(problem)
        etvs[planned] = nearest_allowed(problem)[planned, list(last_plan.values())]
        order = np.append(planned, np.setdiff1d(np.arange(problem.size), planned))
        best = best.or_better(plan_by_order(problem, tables, order, etvs))
    sweeper = Sweeper()
    moves_per_job = min(
        _MOVES_PER_NEW_JOB * new_jobs / problem.size, _MOVES_PER_PAIR * problem.size
    )
    for aim in aims_of(problem):
        best = best.or_better(sweeper.sweep(best, aim, moves_per_job))
    return best
