"""A better plan from the last one, for a fixed amount of work, so that a replay is repeatable."""

import numpy as np

from etvsched.fleet.problem import FleetProblem
from etvsched.fleet.search.aims import aims_of
from etvsched.fleet.search.plan import Plan, plan_by_order
from etvsched.fleet.search.starts import first_plan, nearest_allowed, zones
from etvsched.fleet.search.sweeps import Sweeper
from etvsched.fleet.search.tables import Tables

_MOVES_PER_NEW_JOB = 6_000  # a few milliseconds
_MOVES_PER_PAIR = 40  # of jobs: more than this only tries the same moves again


def replan(problem: FleetProblem, last_plan: dict[int, int], new_jobs: int) -> Plan:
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
