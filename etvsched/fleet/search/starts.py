"""First plans, with each ETV in a zone of its own."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.fleet.problem import FleetProblem
from etvsched.fleet.search.plan import Plan, plan_by_order
from etvsched.fleet.search.tables import Tables


def first_plan(problem: FleetProblem, tables: Tables) -> Plan:
    """The best of a few orders."""
    etvs = zones(problem)
    # A sorted table would give a window jobs of one kind, which pair badly.
    shuffled = np.random.default_rng(0).permutation(problem.size)
    orders = [
        shuffled[np.argsort(urgency[shuffled], kind="stable")] for urgency in _urgencies(problem)
    ]
    plans = [plan_by_order(problem, tables, order, etvs) for order in orders]
    return min(plans, key=lambda plan: plan.score)


def zones(problem: FleetProblem) -> Ints:
    """An ETV for each job: equal shares of the work, by where along the rail it lies."""
    durations, modes = problem.durations, problem.modes
    quickest = np.lexsort((durations, problem.job_of_mode))[problem.first_mode[:-1]]
    along = np.argsort((modes["from_column"] + modes["to_column"])[quickest], kind="stable")
    work = durations[quickest][along] + 1e-9
    wanted = np.empty(problem.size)
    wanted[along] = (np.cumsum(work) - work / 2) / work.sum() * problem.etvs
    return nearest_allowed(problem)[np.arange(problem.size), wanted.astype(int)]


def nearest_allowed(problem: FleetProblem) -> Ints:
    """(n, ETVs): for each job and each ETV, the nearest one that may do the job."""
    etvs = np.arange(problem.etvs)
    allowed = problem.etvs_of_job[:, None, None] >> etvs & 1
    return np.argmin(np.where(allowed, np.abs(etvs[:, None] - etvs), problem.etvs), axis=2)


def _urgencies(problem: FleetProblem) -> list[Floats]:
    if not problem.timed:
        return [problem.release]
    dues = problem.due[np.isfinite(problem.due)]
    due = np.minimum(problem.due, max(dues.max(initial=0.0), problem.release.max()) + 1)
    return [problem.release + share * (due - problem.release) for share in (0.0, 0.25, 0.5, 1.0)]
