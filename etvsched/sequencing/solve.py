"""The best route that can be found in the time allowed, and a bound on any other."""

import threading
from typing import NamedTuple

import numpy as np

from etvsched.compiled import Ints
from etvsched.errors import RunError
from etvsched.sequencing import beam
from etvsched.sequencing.assignment import assign
from etvsched.sequencing.circuit import solve_circuit
from etvsched.sequencing.deadline import Deadline
from etvsched.sequencing.greedy import Rule, follow_clock
from etvsched.sequencing.incumbent import Incumbent
from etvsched.sequencing.machine import machine_of
from etvsched.sequencing.model import Model
from etvsched.sequencing.patching import patch
from etvsched.sequencing.problem import Problem
from etvsched.sequencing.search import Search, improve

_warm: set[bool] = set()


class Solution(NamedTuple):
    order: Ints
    objective: float
    lower_bound: float
    optimal: bool
    seconds: float


def warm_up(problem: Problem) -> None:
    """Compile or load every kernel that `solve` and `improve` may need for such a problem."""
    if problem.timed in _warm:
        return
    jobs = np.arange(2)
    model = Model(
        Problem(
            *(np.ones((2, 2)), 0, np.zeros(2), np.arange(3), jobs, jobs, np.ones(2)),
            *(jobs[None], np.full(2, float(problem.timed)), np.full(2, np.inf)),
        )
    )
    prices, _ = assign(model.arcs, Deadline())
    improve(model.problem, Incumbent(model).order, 100)
    if problem.timed:
        beam.sweep(model, beam.outlook_of(model, machine_of(model, prices)), 1, np.inf, Deadline())
    _warm.add(problem.timed)


def solve(problem: Problem, time_limit: float, stop: threading.Event | None = None) -> Solution:
    """Search until the best route is proven, `time_limit` seconds pass, or `stop` is set."""
    warm_up(problem)
    deadline, model = Deadline(time_limit, stop), Model(problem)
    best = Incumbent(model)
    prices, successor = assign(model.usable_arcs, deadline)
    machine = machine_of(model, prices)
    best.raise_bound(machine.least_end())
    if problem.timed:
        best.offer(follow_clock(model, prices, Rule(1.0, 5.0, 0.0), deadline))
    elif successor is not None:
        best.offer(patch(model.arcs, successor, deadline))
    search, effort = Search(model, prices.reach, deadline), 1
    while not (best.proven or deadline.passed):
        best.offer(search.run(best.order, 10_000 * problem.size * effort, best.cost - best.bound))
        if best.proven:
            break
        if not problem.timed:
            order, bound = solve_circuit(
                model, prices, best.order, best.cost, best.precision / 4, effort, deadline, True
            )
        elif problem.size <= beam.MOST_JOBS:
            width = min(100 * effort, beam.MOST_CELLS // problem.size)
            outlook = beam.outlook_of(model, machine)
            order, bound, _ = beam.sweep(model, outlook, width, best.cutoff, deadline)
        else:
            order, bound = None, 0.0
        best.offer(order)
        best.raise_bound(bound)
        effort *= 2
    if best.proven and not best.feasible:
        raise RunError("no route keeps every time window")
    if not best.feasible:
        raise RunError("no route that keeps every time window was found; allow more time")
    bound = best.cost if best.proven else best.bound
    return Solution(best.order, best.cost, bound, best.proven, deadline.elapsed)
