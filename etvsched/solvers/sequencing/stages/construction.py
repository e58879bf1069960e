"""A first order, a first lower bound, and the dual values that all later stages use."""

from etvsched.solvers.sequencing.best_order import BestOrder
from etvsched.solvers.sequencing.bounds.assignment import Duals, assign, estimate_prices
from etvsched.solvers.sequencing.bounds.job_subsets import least_makespan, overloading_of
from etvsched.solvers.sequencing.bounds.single_machine import machine_of, srpt_bounds
from etvsched.solvers.sequencing.local_search.greedy import RULES, greedy_timed, greedy_untimed
from etvsched.solvers.sequencing.local_search.patching import patch
from etvsched.solvers.sequencing.local_search.precedence_repair import repair_precedence
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from etvsched.solvers.sequencing.problem_data import ProblemData

_MANY_KINDS = 4000  # with more, the assignment takes seconds
_WORK_BEFORE_ASSIGNMENT = 8_000_000  # under half a second


def construct_untimed(data: ProblemData, best: BestOrder) -> Duals:
    """Without release or due times: the assignment bound, and its cycles patched into an order."""
    arcs = data.usable_arcs
    duals = estimate_prices(arcs, data.deadline)
    best.raise_bound(duals.bound(arcs))
    if len(arcs.cost) > _MANY_KINDS:  # have a good route, in case the assignment is cut short
        best.offer_order(greedy_untimed(data, duals))
        search = LocalSearch(data, duals.incoming)
        for order in search.reduce_cost(best.solution, _WORK_BEFORE_ASSIGNMENT, data.deadline):
            best.offer_order(order)
    duals, successor = assign(arcs, duals, data.deadline)
    best.raise_bound(duals.bound(arcs))
    patched = patch(data.arcs, successor, data.deadline)
    best.offer_order(repair_precedence(data, patched, best.precision))
    if len(data.links.after) and not best.good_enough:
        best.offer_order(greedy_untimed(data, duals, successor))
    return duals


def construct_timed(data: ProblemData, best: BestOrder) -> Duals:
    """With release or due times: the single-machine bounds, and orders by dispatching rules."""
    arcs = data.usable_arcs
    duals = estimate_prices(arcs, data.deadline)
    if len(arcs.cost) <= _MANY_KINDS:
        duals, _ = assign(arcs, duals, data.deadline)
    machine = machine_of(data, duals)
    end, tardiness = srpt_bounds(machine)
    best.raise_bound(end + data.timing.weight * tardiness)
    for rule in RULES:
        if not best.good_enough:
            best.offer_order(greedy_timed(data, duals, rule))
    if not data.problem.hard_deadlines:
        own = overloading_of(data, machine)
        best.overloading = own._replace(least_tardiness=max(tardiness, own.least_tardiness))
        end = end if best.proven else max(end, least_makespan(data, machine))
        best.raise_bound(end + data.timing.weight * best.overloading.least_tardiness)
    return duals
