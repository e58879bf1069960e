"""First plans: with each ETV in a zone of its own, or after a route that is at hand."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.solvers.fleet.nearest_first import nearest_first
from etvsched.solvers.fleet.plan import Plan, plan_by_order, plan_of
from etvsched.solvers.fleet.tables import Tables
from etvsched.solvers.problem import Problem


def first_plan(problem: Problem, tables: Tables) -> Plan:
    """The best of a few orders."""
    etvs = zones(problem)
    # A sorted table would give a window jobs of one kind, which pair badly.
    shuffled = np.random.default_rng(0).permutation(problem.size)
    orders = [
        shuffled[np.argsort(urgency[shuffled], kind="stable")] for urgency in _urgencies(problem)
    ]
    if not problem.timed:
        orders = [nearest_first(problem, tables, orders[0], etvs)]
    plans = [plan_by_order(problem, tables, order, etvs) for order in orders]
    return min(plans, key=lambda plan: plan.score)


def plan_like(route: Route, scenario: Scenario, like: Plan) -> Plan:
    """In the route's order, and with its ETVs and gates as far as it has any that are allowed."""
    problem, order = like.problem, np.array([scenario.index_of[task_id] for task_id in route.ids])
    etvs = zones(problem)
    if route.etvs:
        etvs[order] = nearest_allowed(problem)[order, np.array(route.etvs) - 1]
    plan = plan_by_order(problem, like.tables, order, etvs)
    modes = plan.log["mode"][plan.steps[:, 0]]
    for job, gate in zip(order, route.gates, strict=False):
        number = list(scenario.gates_of_kind(scenario.tasks[job])).index(gate)
        mode = problem.mode_of(job, number, etvs[job])
        modes[job] = modes[job] if mode is None else mode
    routes = [modes[like.tables.modes["job"][own]] for own in plan.routes]
    return plan.or_better(plan_of(problem, like.tables, routes))


def zones(problem: Problem) -> Ints:
    """An ETV for each job: equal shares of the work, by where along the rail it lies."""
    durations, modes = problem.durations, problem.modes
    quickest = np.lexsort((durations, problem.job_of_mode))[problem.first_mode[:-1]]
    along = np.argsort((modes["from_column"] + modes["to_column"])[quickest], kind="stable")
    work = durations[quickest][along] + 1e-9
    wanted = np.empty(problem.size)
    wanted[along] = (np.cumsum(work) - work / 2) / work.sum() * problem.etvs
    return nearest_allowed(problem)[np.arange(problem.size), wanted.astype(int)]


def nearest_allowed(problem: Problem) -> Ints:
    """(n, ETVs): for each job and each ETV, the nearest one that may do the job."""
    etvs = np.arange(problem.etvs)
    allowed = problem.etvs_of_job[:, None, None] >> etvs & 1
    return np.argmin(np.where(allowed, np.abs(etvs[:, None] - etvs), problem.etvs), axis=2)


def _urgencies(problem: Problem) -> list[Floats]:
    if not problem.timed:
        return [problem.release]
    dues = problem.due[np.isfinite(problem.due)]
    due = np.minimum(problem.due, max(dues.max(initial=0.0), problem.release.max()) + 1)
    return [problem.release + share * (due - problem.release) for share in (0.0, 0.25, 0.5, 1.0)]
