"""Single-machine bounds from a subset of the jobs: a busy period, or the last to be released.

The assignment of a whole day pairs jobs that are hours apart, which makes every job seem short. The
jobs of a subset have fewer possible successors, so their own dual values give a higher bound.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.proof import Overload
from etvsched.solvers.sequencing.bounds.assignment import Duals, assign, estimate_prices
from etvsched.solvers.sequencing.bounds.overload import (
    Overloading,
    busy_since,
    missed_dues,
    soonest_finishes,
    worst_apart,
)
from etvsched.solvers.sequencing.bounds.single_machine import SingleMachine, rounding_of
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.problem_data import ProblemData

_LONGER = 1.15  # own dual values seldom lengthen jobs by more; this picks the subsets to try
_MOST_KINDS = 2000  # with more, the day's dual values must do
_JOBS_ASSIGNED = 10_000  # over all subsets: a few tenths of a second
_FEWEST_SUBSETS, _MOST_SUBSETS = 3, 20
_LAST_JOBS = 2 ** np.arange(1, 9)


class _Subset(NamedTuple):
    """Jobs on the single machine, by release. A job ends at least `tail` after it leaves that."""

    jobs: Ints
    release: Floats
    length: Floats
    tail: float

    def finishes(self, chosen: Ints | slice) -> Floats:
        """No route ends k of the chosen jobs sooner than the k-th of these."""
        return soonest_finishes(self.release[chosen], self.length[chosen]) + self.tail


def least_makespan(data: ProblemData, machine: SingleMachine) -> float:
    """A lower bound on the makespan, from the last 2, 4, ... jobs to be released."""
    by_release = np.argsort(data.timing.ready[:-1], kind="stable")
    subsets = (by_release[-last:] for last in _LAST_JOBS[len(by_release) > _LAST_JOBS])
    ends = (_subset(data, machine, jobs).finishes(np.s_[:])[-1] for jobs in subsets)
    return max(ends, default=0.0)


def overloading_of(data: ProblemData, machine: SingleMachine) -> Overloading:
    """As `overload.overloading`, with new dual values for every few due times at risk."""
    problem = data.problem
    jobs = np.flatnonzero(np.isfinite(problem.due))
    jobs = jobs[np.argsort(problem.release[jobs], kind="stable")]
    release, due, length = problem.release[jobs], problem.due[jobs], _LONGER * machine.length[jobs]
    alone = data.timing.ready[jobs] + data.timing.least_tail[jobs] - rounding_of(machine) - due

    moments = np.append(missed_dues(release, due, length), np.inf)
    subsets = np.clip(_JOBS_ASSIGNED // problem.size, _FEWEST_SUBSETS, _MOST_SUBSETS)
    tardiness, overloads = 0.0, []
    for indices in filter(len, np.array_split(np.arange(len(moments) - 1), subsets)):
        first, last = moments[indices[[0, -1]]]
        owed = np.flatnonzero(due <= first)
        begin = release[owed[busy_since(first, release[owed], length[owed])]]
        subset = _subset(data, machine, jobs[(release >= begin) & (due <= last)])
        for moment, next_moment in zip(moments[indices], moments[indices + 1], strict=True):
            owed = np.flatnonzero(problem.due[subset.jobs] <= moment)
            busy = owed[busy_since(moment, subset.release[owed], subset.length[owed]) :]
            finishes = subset.finishes(busy)
            tardiness += (np.clip(finishes, moment, next_moment) - moment).sum()
            since = problem.release[subset.jobs[busy]].min()
            overloads.append(Overload(float(since), float(moment), float(finishes[-1] - since)))
    return Overloading(float(max(tardiness, alone[alone > 0].sum())), worst_apart(overloads, 1))


def _subset(data: ProblemData, machine: SingleMachine, jobs: Ints) -> _Subset:
    outgoing, incoming = machine.outgoing[jobs], machine.incoming[jobs]
    if len(data.arcs.cost) <= _MOST_KINDS and not data.deadline.passed:
        own = _own_duals(data, jobs)
        if (own.outgoing + own.incoming).min() >= 0:
            outgoing, incoming = own
    release = data.timing.ready[jobs] - incoming
    order = np.argsort(release, kind="stable")
    tail = (data.timing.least_tail[jobs] - outgoing).min() - rounding_of(machine)
    return _Subset(jobs[order], release[order], (outgoing + incoming)[order], float(tail))


def _own_duals(data: ProblemData, jobs: Ints) -> Duals:
    """Dual values by job, which hold between any two of `jobs`, whatever is done in between."""
    timing, (kind, cost) = data.timing, data.arcs
    kinds, own_kind = np.unique(kind[jobs], return_inverse=True)
    # A depot of their own stands for the first release and the last finish.
    own_cost = np.pad(cost[np.ix_(kinds, kinds)], (0, 1), constant_values=np.inf)
    np.minimum.at(own_cost[-1], own_kind, timing.ready[jobs] - timing.ready[jobs].min())
    own_cost[own_kind, -1] = timing.least_tail[jobs]
    arcs = Arcs(np.append(own_kind, len(kinds)), own_cost)
    duals, _ = assign(arcs, estimate_prices(arcs, data.deadline), data.deadline)
    outgoing, incoming = duals.outgoing[:-1], duals.incoming[:-1]
    if len(others := np.unique(np.delete(kind[:-1], jobs))):
        incoming = np.minimum(incoming, _incoming_by_detour(cost, kinds, outgoing, others))
    return Duals(outgoing[own_kind], incoming[own_kind])


def _incoming_by_detour(cost: Floats, kinds: Ints, outgoing: Floats, others: Ints) -> Floats:
    """Bellman-Ford by way of other jobs, as travel need not obey the triangle inequality."""
    among_others = cost[np.ix_(others, others)]
    at_others = (cost[np.ix_(kinds, others)] - outgoing[:, None]).min(axis=0)
    while ((further := (at_others[:, None] + among_others).min(axis=0)) < at_others).any():
        at_others = np.minimum(at_others, further)
    return (at_others[:, None] + cost[np.ix_(others, kinds)]).min(axis=0)
