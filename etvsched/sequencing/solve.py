"""The best route that can be found in the time allowed, and a bound on any other."""

import threading
from contextlib import suppress
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.errors import RunError
from etvsched.sequencing.bounds.assignment import Prices, assign, estimate_prices
from etvsched.sequencing.bounds.single_machine import machine_of, timed_bound
from etvsched.sequencing.bounds.subtour_cuts import cut_bounds
from etvsched.sequencing.deadline import NEVER, Deadline, OutOfTimeError
from etvsched.sequencing.incumbent import Incumbent
from etvsched.sequencing.local_search.cooling import Search, improve
from etvsched.sequencing.local_search.greedy import RULES, follow_clock, follow_prices
from etvsched.sequencing.local_search.patching import patch
from etvsched.sequencing.model import Model
from etvsched.sequencing.problem import Problem
from etvsched.sequencing.proofs.beam import Beam
from etvsched.sequencing.proofs.circuit import Circuit

_MANY_KINDS = 4000  # with more, the assignment takes seconds
# The effort of the first round. Each later round doubles it.
_WORK_PER_JOB, _MOST_WORK = 20_000, 4_000_000
_LEAST_BEAM_WIDTH, _BEAM_CELLS = 100, 30_000  # cells: jobs times width


class Solution(NamedTuple):
    order: Ints
    objective: float
    lower_bound: float
    optimal: bool
    seconds: float


def solve(problem: Problem, time_limit: float, stop: threading.Event | None = None) -> Solution:
    """Search until the best route is proven, `time_limit` seconds pass, or `stop` is set.

    The clock only ever ends the search, so a proven answer does not depend on it.
    """
    warm_up(problem)
    model = Model(problem, Deadline(time_limit, stop))
    best = Incumbent(model)
    with suppress(OutOfTimeError):
        prices = _start_timed(model, best) if problem.timed else _start_untimed(model, best)
        _close_gap(model, best, prices)
    if not best.feasible:
        raise RunError(
            "no route can keep every time window"
            if best.proven
            else "no route that keeps every time window was found in the time allowed"
        )
    bound = best.cost if best.proven else best.bound
    return Solution(best.order, best.cost, bound, best.proven, model.deadline.elapsed)


def warm_up(problem: Problem) -> None:
    """Compile or load every kernel that `solve` and `improve` may need for such a problem."""
    ordered = len(problem.precedence) > 0
    _warm_up(False, ordered)  # what is left of a problem with times may have none
    if problem.timed:
        _warm_up(True, ordered)


@cache
def _warm_up(timed: bool, ordered: bool) -> None:
    jobs = np.arange(2)
    problem = Problem(
        travel=np.ones((2, 2)),
        start=0,
        closing=np.zeros(2),
        first_mode=np.arange(3),
        origin=jobs,
        destination=jobs,
        duration=np.ones(2),
        precedence=np.array([jobs] * ordered, np.int64).reshape(-1, 2),
        release=np.full(2, float(timed)),
        due=np.full(2, np.inf),
    )
    model = Model(problem)
    prices, _ = assign(model.arcs, estimate_prices(model.arcs, NEVER), NEVER)
    improve(problem, Incumbent(model).order, 1)
    if timed or ordered:
        Beam(model, prices).sweep(1, np.inf)


def _start_untimed(model: Model, best: Incumbent) -> Prices:
    arcs = model.usable_arcs
    prices = estimate_prices(arcs, model.deadline)
    best.raise_bound(prices.bound(arcs))
    if len(arcs.cost) > _MANY_KINDS:  # have a good route, in case the assignment is cut short
        best.offer(follow_prices(model, prices))
        best.offer(Search(model, prices.reach).run(best.order, 2 * _MOST_WORK))
    prices, successor = assign(arcs, prices, model.deadline)
    best.raise_bound(prices.bound(arcs))
    best.offer(patch(model.arcs, successor, model.deadline))
    if len(model.links.after) and not best.proven:
        best.offer(follow_prices(model, prices, successor))
    return prices


def _start_timed(model: Model, best: Incumbent) -> Prices:
    arcs = model.usable_arcs
    prices = estimate_prices(arcs, model.deadline)
    if len(arcs.cost) <= _MANY_KINDS:
        prices, _ = assign(arcs, prices, model.deadline)
    best.raise_bound(timed_bound(machine_of(model, prices), model.timing.weight))
    for rule in RULES:
        if not best.proven:
            best.offer(follow_clock(model, prices, rule))
    return prices


def _close_gap(model: Model, best: Incumbent, prices: Prices) -> None:
    """Take turns to seek a better route and a proof, each round with twice the effort."""
    timed, ordered = model.problem.timed, len(model.links.after) > 0
    search, beam, circuit = Search(model, prices.reach), Beam(model, prices), Circuit(model, prices)
    work = min(_WORK_PER_JOB * model.problem.size, _MOST_WORK)
    width = max(_LEAST_BEAM_WIDTH, _BEAM_CELLS // model.problem.size)
    for effort in (2**doublings for doublings in count()):
        if best.proven:
            return
        model.deadline.check()
        best.offer(search.run(best.order, effort * work, best.cost - best.bound - best.precision))
        if effort == 1 and not timed:
            _add_cuts(model, best, prices)
        if (timed or ordered) and not best.proven:
            best.learn(*beam.sweep(effort * width, best.cutoff))
        if not (timed or best.proven):
            best.learn(*circuit.solve(best.order, best.cost, best.precision / 4, effort))


def _add_cuts(model: Model, best: Incumbent, prices: Prices) -> None:
    bounds = cut_bounds(model, prices)
    while not best.proven and (found := next(bounds, None)):
        bound, successor = found
        best.learn(patch(model.arcs, successor, model.deadline), bound)
