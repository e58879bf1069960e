"""First plans: with each ETV on its own part of the rail, or after decisions that are at hand."""

from collections.abc import Mapping

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.outages import FOREVER
from etvsched.solvers.fleet.arrays import SearchData, Window
from etvsched.solvers.fleet.evaluation import Evaluation
from etvsched.solvers.fleet.last_chances import deadlines, last_chances
from etvsched.solvers.fleet.list_scheduling import choose_etvs
from etvsched.solvers.fleet.nearest_neighbour import nearest_neighbour
from etvsched.solvers.fleet.plan import Plan, plan_by_order, plan_of
from etvsched.solvers.problem import Problem

# A job stays with its ETV if it is unloaded within this share of the time up to its last chance.
_SHARES_OF_A_LAST_CHANCE = (1.0, 0.9, 0.5, 1e-9)


def first_plan(problem: Problem, data: SearchData) -> Plan:
    """The best of a few orders by urgency, or on a day with no times a nearest-neighbour order."""
    etvs = split_rail(problem)
    # A sorted table would give a window jobs of one kind, which pair badly.
    shuffled = np.random.default_rng(0).permutation(problem.size)
    orders = [
        shuffled[np.argsort(urgency[shuffled], kind="stable")] for urgency in _urgencies(problem)
    ]
    if not problem.timed:
        orders = [nearest_neighbour(problem, data, orders[0], etvs)]
    best = _best_by_order(problem, data, orders, etvs)
    if problem.rules and best.cost.objective >= FOREVER:
        return best.or_better(_plan_in_time(problem, data, orders, etvs))
    return best


def _plan_in_time(problem: Problem, data: SearchData, orders: list[Ints], etvs: Ints) -> Plan:
    """For outages without an end: the jobs that they rule out soonest come first.

    A job that is still stranded goes to the ETV that can do it for longest. In the end, all do.
    """
    chances, jobs = last_chances(problem), np.arange(problem.size)
    latest, lasting = deadlines(problem, chances), chances.argmax(axis=0)
    orders = [order[np.argsort(latest[order], kind="stable")] for order in (*orders, jobs)]
    best = _best_by_order(problem, data, [*orders, jobs], etvs)
    for share in _SHARES_OF_A_LAST_CHANCE if problem.etvs > 1 else ():
        if best.cost.objective < FOREVER:
            break
        etvs, starts = (best.log[name][best.steps[:, 1]] for name in ("etv", "start"))
        etvs = np.where(starts / share < chances[etvs, jobs], etvs, lasting)
        plans = [plan_by_order(problem, data, order, etvs) for order in orders]
        best = min([*plans, best], key=lambda plan: plan.cost)
    return best


def _best_by_order(problem: Problem, data: SearchData, orders: list[Ints], etvs: Ints) -> Plan:
    plans = [plan_by_order(problem, data, order, etvs) for order in orders]
    if problem.rules and problem.etvs > 1:  # an ETV with an outage cannot take an equal share
        plans += [plan_by_order(problem, data, o, soonest_etvs(problem, data, o)) for o in orders]
    return min(plans, key=lambda plan: plan.cost)


def plan_like(
    problem: Problem,
    data: SearchData,
    order: Ints,
    etv_of_job: Mapping[int, int],
    gate_of_job: Mapping[int, int],
) -> Plan:
    """In this order, with these ETVs where they are allowed, and these gates if they do better."""
    etvs, given = split_rail(problem), list(etv_of_job)
    etvs[given] = nearest_allowed(problem)[given, list(etv_of_job.values())]
    plan = plan_by_order(problem, data, order, etvs)
    if not gate_of_job:
        return plan
    modes = plan.log["mode"][plan.steps[:, 0]]
    for job, gate in gate_of_job.items():
        mode = problem.mode_of(job, gate, etvs[job])
        modes[job] = modes[job] if mode is None else mode
    sequences = [modes[data.modes["job"][own]] for own in plan.sequences]
    return plan.or_better(plan_of(problem, data, sequences))


def split_rail(problem: Problem) -> Ints:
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


def soonest_etvs(problem: Problem, data: SearchData, order: Ints) -> Ints:
    """Under rules: for each job, the ETV that list scheduling in this order gives it."""
    if problem.etvs == 1:
        return np.zeros(problem.size, np.int64)
    window, etvs = Window.at_start(problem, data, 0), Evaluation.empty(problem.etvs, 0).etvs
    assert window.rules
    return choose_etvs(window.rules, data, window, problem.first_mode, etvs, order)


def _urgencies(problem: Problem) -> list[Floats]:
    """Keys to sort the jobs by: the release, the due time, and two moments between them."""
    if not problem.timed:
        return [problem.release]
    dues = problem.due[np.isfinite(problem.due)]
    due = np.minimum(problem.due, max(dues.max(initial=0.0), problem.release.max()) + 1)
    return [problem.release + share * (due - problem.release) for share in (0.0, 0.25, 0.5, 1.0)]
