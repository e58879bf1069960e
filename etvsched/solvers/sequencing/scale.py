"""Scales a problem to units that suit the solver's tolerances.

Times are multiplied by a power of two, which rounds nothing. A cost far above that of a known route
is capped at twice that: such an arc is in no better route either way, but its rounding error in a
bound could outweigh the whole objective.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.sequencing_problem import SequencingProblem

EXACT_INTEGERS = 2.0**50  # sums of whole numbers below this have no rounding error

_USUAL = 2.0**7, 2.0**22  # makespans of two minutes to seven weeks are not scaled
_TARGET = 2.0**12  # other makespans are scaled to about this
_HUGE = 2.0**400  # far from overflow, even times a weight
_ROOM = 64  # how much cheaper than foreseen a route may be, before rounding nears the precision
_DEADLINE_TOLERANCE = 2e-13  # relative, if hard: the rounding in a sum of a thousand decimals


@dataclass(frozen=True, eq=False)
class Scaled:
    """A problem whose times are the original ones times 2 to the power of `exponent`."""

    problem: SequencingProblem
    exponent: int = 0
    least_cost: float = 0.0  # a cheaper route calls for a new scale

    def original(self, time: float) -> float:
        return math.ldexp(time, -self.exponent)


def scaled(problem: SequencingProblem, known_cost: float = math.inf) -> Scaled:
    """Scale the problem. Routes that cost at most `known_cost` are not affected by the cap."""
    if problem.hard_deadlines:
        known_cost = min(known_cost, problem.closing_due or math.inf)
    horizon = min(known_cost, longest_route(problem))
    if horizon == 0 or (horizon < EXACT_INTEGERS and whole_numbers(problem)):
        return Scaled(_converted(problem, 0, 2 * known_cost))
    factor = 1.0 if _USUAL[0] <= horizon <= _USUAL[1] else _TARGET / horizon
    if problem.hard_deadlines:  # missing the least of them must not pass for a tie
        more = 1 + _DEADLINE_TOLERANCE
        problem = replace(problem, due=problem.due * more, closing_due=problem.closing_due * more)
        factor = max(factor, min(_TARGET / _least_positive(problem), _HUGE / horizon))
    exponent = math.ceil(math.log2(min(factor, np.finfo(float).max)))
    converted = _converted(problem, exponent, 2 * known_cost)
    return Scaled(converted, exponent, math.ldexp(horizon, exponent) / _ROOM)


def longest_route(problem: SequencingProblem) -> float:
    """An upper bound on the makespan of any route without needless idle time."""
    jobs = np.maximum.reduceat(problem.duration, problem.first_mode[:-1]).sum()
    moves = problem.size * problem.travel.max() + problem.closing.max()
    return float(problem.release.max() + jobs + moves)


def whole_numbers(problem: SequencingProblem) -> bool:
    """Whether every route's objective is an integer."""
    numbers = [problem.duration, problem.closing, *problem.travel]
    if problem.timed:
        scalars = [problem.lateness_weight, problem.closing_due]
        numbers += [problem.release, problem.due, np.array(scalars)]
    return all((np.floor(part) == part).all() for part in numbers)


def _least_positive(problem: SequencingProblem) -> float:
    parts = problem.travel, problem.duration, problem.release, problem.due
    return float(min(part.min(initial=np.inf, where=part > 0) for part in parts))


def _converted(problem: SequencingProblem, exponent: int, cap: float) -> SequencingProblem:
    def times(values: Floats) -> Floats:
        with np.errstate(over="ignore"):  # a deadline that far off is none
            return np.ldexp(values, exponent) if exponent else values

    def costs(values: Floats) -> Floats:
        return times(np.minimum(values, cap) if values.max() > cap else values)

    return replace(
        problem,
        travel=costs(problem.travel),
        closing=costs(problem.closing),
        duration=costs(problem.duration),
        release=times(problem.release),
        due=times(problem.due),
        closing_due=float(times(np.array(problem.closing_due))),
    )
