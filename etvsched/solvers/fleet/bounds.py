"""Lower bounds for a fleet. Each is a relaxation: it leaves some of the rules out."""

from contextlib import suppress
from itertools import combinations_with_replacement

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.proof import Proof
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.problem import Problem
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.bounds.overload import overloading
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.formulation import travel_matrix

_ROUNDING = 1e-12  # relative; taken off, so that summing times cannot raise a bound
_MOST_POINTS = 3000  # the assignment needs matrices over them and over the jobs
_MOST_COLUMNS = 64  # the busiest, around which `_one_at_a_time` looks
_ENDS = "from_column", "to_column"


def bound_of(problem: Problem, deadline: Deadline) -> Proof:
    """The largest of several bounds. The assignment relaxation is given up at the deadline."""
    least = problem.least_of_job(problem.durations)
    ready = _ready_times(problem, least)
    makespan = max(
        float((ready + least).max()),
        _shared_work(problem, ready, least),
        _one_at_a_time(problem, ready),
    )
    approach = _least_approaches(problem)
    with suppress(OutOfTimeError):
        first_free = problem.starts["free"].min()
        makespan = max(makespan, first_free + _assignment(problem, deadline) / problem.etvs)
    makespan = max(makespan, _shared_work(problem, ready - approach, least + approach))
    tardiness, overloads = max(
        overloading(ready, problem.due, least, problem.etvs),
        overloading(ready - approach, problem.due, least + approach, problem.etvs),
        key=lambda found: found.least_tardiness,
    )
    objective = makespan * (1 - _ROUNDING) + problem.lateness_weight * tardiness
    return Proof(float(objective), least_tardiness=tardiness, overloads=overloads)


def _ready_times(problem: Problem, least: Floats) -> Floats:
    """The soonest start of each load: after the release, the way there, and all it must follow."""
    arrivals = np.min([problem.arrivals(etv) for etv in range(problem.etvs)], axis=0)
    ready = np.maximum(problem.release, problem.least_of_job(arrivals))
    for earlier, later in pairs_in_order(problem):
        ready[later] = max(ready[later], ready[earlier] + least[earlier])
    return ready


def _least_approaches(problem: Problem) -> Floats:
    """For each job, the shortest empty move that can lead to it, by either axis alone."""
    modes, kinematics, least = problem.modes, problem.kinematics, np.zeros(len(problem.modes))
    for axis, times in (("layer", kinematics.lift), ("column", kinematics.drive)):
        left = np.union1d(modes[f"to_{axis}"], problem.starts[axis])
        wanted = modes[f"from_{axis}"]
        above = np.minimum(np.searchsorted(left, wanted), len(left) - 1)
        nearest = np.minimum(times[left[above] - wanted], times[left[above - 1] - wanted])
        least = np.maximum(least, nearest)
    return problem.least_of_job(least)


def _shared_work(problem: Problem, ready: Floats, work: Floats) -> float:
    """A makespan: work not ready before some moment, shared among the ETVs that may do it."""
    by_time = np.argsort(-ready)
    ready, work, etvs = ready[by_time], work[by_time], problem.etvs_of_job[by_time]
    bound = 0.0
    for first, last in combinations_with_replacement(range(problem.etvs), 2):
        group = (2 << last) - (1 << first)
        theirs = etvs & ~group == 0
        ends = ready[theirs] + np.cumsum(work[theirs]) / (last - first + 1)
        bound = max(bound, ends.max(initial=0.0))
    return bound


def _one_at_a_time(problem: Problem, ready: Floats) -> float:
    """A makespan: on a part of the rail shorter than the clearance, operations cannot overlap."""
    if problem.etvs == 1:
        return 0.0
    modes, by_time, bound = problem.modes, np.argsort(-ready), 0.0
    separation = problem.kinematics.separation[
        1
    ]  # of an ETV, so many columns beyond the one before it
    width = int(np.isfinite(separation[: (len(separation) + 1) // 2]).sum())
    columns, uses = np.unique([modes["from_column"], modes["to_column"]], return_counts=True)
    for column in columns[np.argsort(-uses, kind="stable")[:_MOST_COLUMNS]]:
        for first in {column, column - width + 1}:
            inside = [(first <= modes[end]) & (modes[end] < first + width) for end in _ENDS]
            operations = problem.least_of_job(np.sum(inside, axis=0))[by_time]
            ends = ready[by_time] + problem.kinematics.handling * np.cumsum(operations)
            bound = max(bound, ends.max(initial=0.0, where=operations > 0))
    return bound


def _assignment(problem: Problem, deadline: Deadline) -> float:
    """The assignment relaxation: the least work of all ETVs if each job has its own successor.

    The ETVs' sequences are chained into one. Between two of them, a dummy job of no length leads
    from anywhere, at no cost, to the next ETV's start.
    """
    modes, starts, dummies = problem.modes, problem.starts, problem.etvs - 1
    layers = np.concatenate([modes["from_layer"], modes["to_layer"], starts["layer"]])
    columns = np.concatenate([modes["from_column"], modes["to_column"], starts["column"]])
    places, point = np.unique(np.column_stack([layers, columns]), axis=0, return_inverse=True)
    if (anywhere := len(places)) > _MOST_POINTS:
        return 0.0
    origin, destination, points = np.split(point.ravel(), [len(modes), 2 * len(modes)])
    travel = np.zeros((anywhere + 1, anywhere + 1))
    travel[:anywhere, :anywhere] = travel_matrix(problem.kinematics, *places.T)
    chained = SequencingProblem(
        travel=travel,
        start=int(points[0]),
        closing=np.zeros(anywhere + 1),
        first_mode=np.append(problem.first_mode, len(modes) + 1 + np.arange(dummies)),
        origin=np.append(origin, np.full(dummies, anywhere)),
        destination=np.append(destination, points[1:]),
        duration=np.append(problem.durations, np.zeros(dummies)),
        precedence=np.empty((0, 2), np.int64),
        release=np.zeros(problem.size + dummies),
        due=np.full(problem.size + dummies, np.inf),
    )
    arcs = fold(chained, deadline)
    prices = estimate_prices(arcs, deadline)
    with suppress(OutOfTimeError):
        prices, _ = assign(arcs, prices, deadline)
    return prices.bound(arcs)
