"""A first route and a first bound, and the prices that all later stages run on."""

from etvsched.solvers.sequencing.bounds.assignment import Prices, assign, estimate_prices
from etvsched.solvers.sequencing.bounds.rushes import least_finish, overloading_of
from etvsched.solvers.sequencing.bounds.single_machine import least_end_and_lateness, machine_of
from etvsched.solvers.sequencing.incumbent import Incumbent
from etvsched.solvers.sequencing.local_search.greedy import RULES, follow_clock, follow_prices
from etvsched.solvers.sequencing.local_search.patching import patch
from etvsched.solvers.sequencing.local_search.search import Search
from etvsched.solvers.sequencing.local_search.untangling import untangle
from etvsched.solvers.sequencing.model import Model

_MANY_KINDS = 4000  # with more, the assignment takes seconds
_WORK_BEFORE_ASSIGNMENT = 8_000_000  # under half a second


def open_untimed(model: Model, best: Incumbent) -> Prices:
    arcs = model.usable_arcs
    prices = estimate_prices(arcs, model.deadline)
    best.raise_bound(prices.bound(arcs))
    if len(arcs.cost) > _MANY_KINDS:  # have a good route, in case the assignment is cut short
        best.offer(follow_prices(model, prices))
        search = Search(model, prices.reach)
        for order in search.cheaper(best.order, _WORK_BEFORE_ASSIGNMENT, model.deadline):
            best.offer(order)
    prices, successor = assign(arcs, prices, model.deadline)
    best.raise_bound(prices.bound(arcs))
    best.offer(untangle(model, patch(model.arcs, successor, model.deadline), best.precision))
    if len(model.links.after) and not best.good_enough:
        best.offer(follow_prices(model, prices, successor))
    return prices


def open_timed(model: Model, best: Incumbent) -> Prices:
    arcs = model.usable_arcs
    prices = estimate_prices(arcs, model.deadline)
    if len(arcs.cost) <= _MANY_KINDS:
        prices, _ = assign(arcs, prices, model.deadline)
    machine = machine_of(model, prices)
    end, tardiness = least_end_and_lateness(machine)
    best.raise_bound(end + model.timing.weight * tardiness)
    for rule in RULES:
        if not best.good_enough:
            best.offer(follow_clock(model, prices, rule))
    if not model.problem.hard_deadlines:
        own = overloading_of(model, machine)
        best.overloading = own._replace(least_tardiness=max(tardiness, own.least_tardiness))
        end = end if best.proven else max(end, least_finish(model, machine))
        best.raise_bound(end + model.timing.weight * best.overloading.least_tardiness)
    return prices
