"""The stages of `solve`, in turn.

Construction gives a first order, a first lower bound, and the dual values that later stages use.
Local search and exact methods then take turns to close the gap, with twice the effort each round.
The last stage lessens the waiting at the same objective.
"""

import math
from contextlib import suppress
from itertools import count

import numpy as np

from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.sequencing.best_order import BestOrder
from etvsched.solvers.sequencing.bounds.assignment import Duals, assign, estimate_prices
from etvsched.solvers.sequencing.bounds.job_subsets import least_makespan, overloading_of
from etvsched.solvers.sequencing.bounds.single_machine import machine_of, srpt_bounds
from etvsched.solvers.sequencing.bounds.subtour_cuts import cut_bounds
from etvsched.solvers.sequencing.local_search.greedy import RULES, greedy_timed, greedy_untimed
from etvsched.solvers.sequencing.local_search.patching import patch, repair_precedence
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.proofs.beam import BeamSearch
from etvsched.solvers.sequencing.proofs.circuit import CircuitModel

_MANY_KINDS = 4000  # with more, the assignment takes seconds
_WORK_BEFORE_ASSIGNMENT = 8_000_000  # under half a second
# The effort of the first round: enough for most small problems, and at most a fifth of a second.
_WORK_PER_JOB, _MOST_WORK = 20_000, 4_000_000
_LEAST_BEAM_WIDTH, _BEAM_CELLS = 100, 30_000  # cells: jobs times width
# On a long day with soft deadlines a proof comes soon or never, and one long search finds far
# better routes than many quick ones.
_LONG_DAY = 100  # jobs
_SHARE_FOR_PROOFS = 0.06
# The time that is left shortens the waits. On a long day the objective's share of the time rises
# with the share of jobs that it depends on: the two values are for none of them and for all.
_SHARE_FOR_WAITING = 0.1
_SHARES_FOR_OBJECTIVE = 0.5, 0.98
_WAIT_WORK_PER_JOB = 5_000  # of the first round that shortens the waits
_LEAST_GAIN = 0.003  # of the waiting: a second in five minutes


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


def close_gap(data: ProblemData, best: BestOrder, duals: Duals, cores: int) -> None:
    """Improve the order and the bound of `best`, until it is good enough or the time is used."""
    problem, search = data.problem, LocalSearch(data, duals.incoming, cores)
    long_day = problem.timed and not problem.hard_deadlines and problem.size > _LONG_DAY
    share = _SHARE_FOR_PROOFS if long_day else 1 - _SHARE_FOR_WAITING * best.minimise_wait
    with suppress(OutOfTimeError):
        _rounds(data, best, duals, search, data.deadline.part(share))
    if long_day:
        share = np.interp(search.critical_share(best.solution), (0, 1), _SHARES_FOR_OBJECTIVE)
        deadline = data.deadline.part(float(share) if best.minimise_wait else 1.0)
        _anneal(best, search, math.inf, deadline)


def _rounds(
    data: ProblemData, best: BestOrder, duals: Duals, search: LocalSearch, deadline: Deadline
) -> None:
    timed, ordered = data.problem.timed, len(data.links.after) > 0
    beam, circuit = BeamSearch(data, duals, deadline), CircuitModel(data, duals)
    work = min(_WORK_PER_JOB * data.problem.size, _MOST_WORK)
    width = max(_LEAST_BEAM_WIDTH, _BEAM_CELLS // data.problem.size)
    for effort in (2**doublings for doublings in count()):
        if best.good_enough or deadline.passed:
            return
        _anneal(best, search, effort * work, deadline)
        if effort == 1 and not timed:
            _add_cuts(data, best, duals)
        if (timed or ordered) and not best.good_enough:
            best.record(*beam.sweep(effort * width, best.cutoff))
        if not (timed or best.good_enough):
            cost, precision = best.cost.objective, best.precision
            gap = cost - best.bound - best.gain_needed - precision
            best.record(*circuit.solve(best.solution, cost, precision / 4, effort, gap))


def _anneal(best: BestOrder, search: LocalSearch, work: float, deadline: Deadline) -> None:
    if best.good_enough or deadline.passed:
        return
    for order in search.reduce_cost(best.solution, work, deadline, best.gain_needed):
        best.offer_order(order)
        if best.good_enough:
            return


def _add_cuts(data: ProblemData, best: BestOrder, duals: Duals) -> None:
    bounds = cut_bounds(data, duals)
    while not best.good_enough and (found := next(bounds, None)):
        bound, successor = found
        best.record(patch(data.arcs, successor, data.deadline), bound)


def shorten_waits(data: ProblemData, best: BestOrder, duals: Duals) -> None:
    """Anneal the total wait, in rounds of doubling effort for as long as they gain."""
    search, deadline = LocalSearch(data, duals.incoming), data.deadline
    stopped_at_gap = best.good_enough and not best.proven  # the user asked to stop at this gap
    for effort in (2**doublings for doublings in count()):
        waiting = best.cost.wait
        if deadline.passed or waiting <= best.precision:
            return
        work = _WAIT_WORK_PER_JOB * data.problem.size * effort if best.good_enough else math.inf
        for order in search.reduce_wait(best.solution, work, deadline):
            best.offer_order(order)
        if stopped_at_gap or best.cost.wait >= waiting * (1 - _LEAST_GAIN):
            return
