"""Lower bounds for a fleet. Each is a relaxation: it leaves some of the rules out."""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations_with_replacement

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.proof import Proof
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.penalties import Penalties
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.problem import Problem
from etvsched.solvers.rules import soonest_modes
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.bounds.overload import Overloading, overloading
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.formulation import travel_matrix

_ROUNDING = 1e-12  # relative; taken off, so that summing times cannot raise a bound
_COARSE_ROUNDING = 1e-10
_MOST_POINTS = 3000  # the assignment needs matrices over them and over the jobs
_MOST_COLUMNS = 64  # the busiest columns, or groups of gates, that a bound looks at
_ENDS = "from_column", "to_column"


def bound_of(problem: Problem, deadline: Deadline) -> Proof:
    """The largest of several bounds. The assignment relaxation is given up at the deadline."""
    least = problem.least_of_job(problem.durations)
    ready, finish = _soonest_times(problem, least)
    makespan = max(
        float(finish.max()),
        _shared_work(problem, ready, least),
        _one_at_a_time(problem, ready),
        _clearing(problem, ready),
        _end_of(problem, np.sort(ready)[::-1], np.cumsum(least[np.argsort(-ready)])).max(),
        problem.least_makespan,
    )
    approach = _least_approaches(problem)
    with suppress(OutOfTimeError):
        work = np.array([_assignment(problem, deadline)])
        makespan = max(makespan, *_end_of(problem, problem.starts["free"].min(), work))
    makespan = max(makespan, _shared_work(problem, ready - approach, least + approach))

    def overloads_by(due: Floats) -> Overloading:
        return max(
            overloading(ready, due, least, problem.etvs),
            overloading(ready - approach, due, least + approach, problem.etvs),
            key=lambda found: found.least_tardiness,
        )

    (tardiness, overloads), penalties = least_penalties(
        problem.penalties, problem.due, finish, overloads_by
    )
    objective = makespan * (1 - _ROUNDING) + penalties
    return Proof(float(objective), least_tardiness=tardiness, overloads=overloads)


def least_penalties(
    penalties: Penalties, due: Floats, finish: Floats, overloads_by: Callable[[Floats], Overloading]
) -> tuple[Overloading, float]:
    """The overloads, and a bound on the penalties: from those, or from each job's soonest finish.

    `overloads_by` bounds the total tardiness for any due times.
    """
    overloads, shared = overloads_by(due), 0.0
    for term in penalties.terms.T:
        found = overloads if np.array_equal(term["begin"], due) else overloads_by(term["begin"])
        shared += penalties.weight * term["factor"].min() * found.least_tardiness
    return overloads, max(float(shared), penalties.total(finish * (1 - _ROUNDING)))


def _soonest_times(problem: Problem, least: Floats) -> tuple[Floats, Floats]:
    """The soonest start of each job's loading, and its soonest finish.

    That is after its release, the way there, all that it must follow, and any outage in its way.
    """
    rules = problem.rule_state()
    if rules:
        rules.horizon[0] = np.nextafter(problem.last_release, np.inf)
    starts, finishes = zip(
        *(soonest_modes(problem, etv, rules, at_once=False) for etv in range(problem.etvs)),
        strict=True,
    )
    ready = problem.least_of_job(np.min(starts, axis=0))
    finish = problem.least_of_job(np.min(finishes, axis=0)) if rules else ready + least
    for earlier, later in pairs_in_order(problem):
        ready[later] = max(ready[later], finish[earlier])
        finish[later] = max(finish[later], ready[later] + least[later])
    return ready, finish


def _end_of(problem: Problem, begin: Floats | float, work: Floats) -> Floats:
    """When all ETVs together can have done so much work from `begin` on, given their outages."""
    if not len(outages := problem.etv_outages):
        return begin + work / problem.etvs
    begins, ends = np.maximum(outages["begin"], 0.0), outages["end"]
    times = np.unique([0.0, *begins, *ends, 2 * ends.max() + np.max(begin) + work.max()])
    down = np.clip(times[:, None] - begins, 0, ends - begins).sum(axis=1)
    available = np.maximum.accumulate(problem.etvs * times - down)  # seconds of one ETV
    needed = (np.interp(begin, times, available) + work) * (1 - _COARSE_ROUNDING)
    after = np.clip(np.searchsorted(available, needed), 1, len(times) - 1)
    rate = np.round(np.diff(available) / np.diff(times))[after - 1]
    return times[after - 1] + (needed - available[after - 1]) / np.maximum(rate, 1)


def _clearing(problem: Problem, ready: Floats) -> float:
    """A makespan: of the jobs that can use only certain gates, one gate gets its share or more."""
    if problem.rules is None:
        return 0.0
    by_time, gates, bound = np.argsort(-ready), problem.rules.gates, 0.0
    allowed = np.zeros((problem.size, len(gates)), bool)
    allowed[problem.job_of_mode, problem.modes["gate_id"]] = True
    groups, uses = np.unique(allowed, axis=0, return_counts=True)
    for group in groups[np.argsort(-uses, kind="stable")[:_MOST_COLUMNS]]:
        theirs = by_time[~allowed[by_time][:, ~group].any(axis=1)]
        visits = np.ceil(np.arange(1, len(theirs) + 1) / group.sum())
        cleared = np.maximum(visits - gates["places"][group].max(), 0)  # before the last visit
        each = gates["clearing"][group].min()
        if each and gates["places"][group].max() == 1:
            each += problem.modes["handling"].min()
        bound = max(bound, (ready[theirs] + cleared * each).max())
    return bound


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
    handling = modes["handling"][problem.first_mode[:-1]]
    columns, uses = np.unique([modes["from_column"], modes["to_column"]], return_counts=True)
    for column in columns[np.argsort(-uses, kind="stable")[:_MOST_COLUMNS]]:
        for first in {column, column - width + 1}:
            inside = [(first <= modes[end]) & (modes[end] < first + width) for end in _ENDS]
            operations = problem.least_of_job(np.sum(inside, axis=0))[by_time]
            ends = ready[by_time] + np.cumsum(operations * handling[by_time])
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
