"""The best modes for a given order, and what the route then costs."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.launch import launch
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.costs.labels import scratch_size, timing_of, trace_best
from etvsched.solvers.sequencing.costs.mode_table import TIE

_NO_ARCS = Arcs(np.empty(0, np.int64), np.empty((0, 0)))


class Evaluation(NamedTuple):
    """An order's best modes, and the times in seconds that they give."""

    modes: Ints  # (n,) by position
    finishes: Floats  # (n,) by position
    cost: float  # the objective
    tardiness: float  # in total
    waiting: float  # of all jobs together, from their releases until they begin


def best_modes(problem: SequencingProblem, order: Ints) -> Ints:
    """The modes (n,), by position in `order`, that give the least objective.

    Among equally good modes the faster wins, and then the one listed first.
    """
    return evaluate_order(problem, order).modes


def route_cost(problem: SequencingProblem, order: Ints) -> float:
    """The objective with the best modes. Tardiness is weighted, also when deadlines are hard."""
    return evaluate_order(problem, order).cost


def route_tardiness(problem: SequencingProblem, order: Ints) -> float:
    """The total tardiness with the best modes, that of the route's end included."""
    return evaluate_order(problem, order).tardiness


def evaluate_order(problem: SequencingProblem, order: Ints) -> Evaluation:
    order = np.array(order, np.int64)
    timing = timing_of(problem, _NO_ARCS)
    scratch = np.empty(scratch_size(problem.size, traced=True))  # mostly never touched
    chosen, finishes = np.empty_like(order), np.empty(problem.size + 1)
    cost = launch(trace_best, problem.size, timing, order, scratch, chosen, finishes, linear=True)
    late = finishes - np.append(problem.due[order], problem.closing_due)
    wait = float((finishes[:-1] - problem.duration[chosen] - problem.release[order]).sum())
    return Evaluation(chosen, finishes[:-1], float(cost), float(late[late > TIE].sum()), wait)
