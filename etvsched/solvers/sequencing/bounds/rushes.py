"""Bounds from a part of the day: the jobs of a rush, or the last ones to be released.

The assignment of a whole day pairs jobs that are hours apart, which makes every job seem short.
The jobs of one part have fewer partners, so prices of their own give a higher bound.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.proof import Overload
from etvsched.solvers.sequencing.bounds.assignment import Prices, assign, estimate_prices
from etvsched.solvers.sequencing.bounds.overload import (
    Overloading,
    busy_since,
    missed_dues,
    soonest_finishes,
    worst_apart,
)
from etvsched.solvers.sequencing.bounds.single_machine import Machine, rounding_of
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.model import Model

_LONGER = 1.15  # prices of their own seldom make jobs longer than this: it picks the parts to try
_MOST_KINDS = 2000  # with more, the day's prices must do
_JOBS_PRICED = 10_000  # over all rushes: a few tenths of a second
_FEWEST_PRICINGS, _MOST_PRICINGS = 3, 20
_LAST_JOBS = 2 ** np.arange(1, 9)


class _Part(NamedTuple):
    """Jobs as spans on one machine, by release. A job ends at least `tail` after its span."""

    jobs: Ints
    release: Floats
    length: Floats
    tail: float

    def finishes(self, chosen: Ints | slice) -> Floats:
        """No route ends k of the chosen jobs sooner than the k-th of these."""
        return soonest_finishes(self.release[chosen], self.length[chosen]) + self.tail


def least_finish(model: Model, machine: Machine) -> float:
    """No route ends the jobs that are released last any sooner."""
    by_release = np.argsort(model.timing.ready[:-1], kind="stable")
    parts = (by_release[-last:] for last in _LAST_JOBS[len(by_release) > _LAST_JOBS])
    return max((_part(model, machine, jobs).finishes(np.s_[:])[-1] for jobs in parts), default=0.0)


def overloading_of(model: Model, machine: Machine) -> Overloading:
    """As in `overload`, with new prices for every few due times that may be missed."""
    problem = model.problem
    jobs = np.flatnonzero(np.isfinite(problem.due))
    jobs = jobs[np.argsort(problem.release[jobs], kind="stable")]
    release, due, length = problem.release[jobs], problem.due[jobs], _LONGER * machine.length[jobs]
    alone = model.timing.ready[jobs] + model.timing.least_tail[jobs] - rounding_of(machine) - due

    moments = np.append(missed_dues(release, due, length), np.inf)
    pricings = np.clip(_JOBS_PRICED // problem.size, _FEWEST_PRICINGS, _MOST_PRICINGS)
    tardiness, windows = 0.0, []
    for indices in filter(len, np.array_split(np.arange(len(moments) - 1), pricings)):
        first, last = moments[indices[[0, -1]]]
        owed = np.flatnonzero(due <= first)
        begin = release[owed[busy_since(first, release[owed], length[owed])]]
        part = _part(model, machine, jobs[(release >= begin) & (due <= last)])
        for moment, next_moment in zip(moments[indices], moments[indices + 1], strict=True):
            owed = np.flatnonzero(problem.due[part.jobs] <= moment)
            busy = owed[busy_since(moment, part.release[owed], part.length[owed]) :]
            finishes = part.finishes(busy)
            tardiness += (np.clip(finishes, moment, next_moment) - moment).sum()
            since = problem.release[part.jobs[busy]].min()
            windows.append(Overload(float(since), float(moment), float(finishes[-1] - since)))
    return Overloading(float(max(tardiness, alone[alone > 0].sum())), worst_apart(windows, 1))


def _part(model: Model, machine: Machine, jobs: Ints) -> _Part:
    leave, reach = machine.leave[jobs], machine.reach[jobs]
    if len(model.arcs.cost) <= _MOST_KINDS and not model.deadline.passed:
        own = _own_prices(model, jobs)
        if (own.leave + own.reach).min() >= 0:
            leave, reach = own
    release = model.timing.ready[jobs] - reach
    order = np.argsort(release, kind="stable")
    tail = (model.timing.least_tail[jobs] - leave).min() - rounding_of(machine)
    return _Part(jobs[order], release[order], (leave + reach)[order], float(tail))


def _own_prices(model: Model, jobs: Ints) -> Prices:
    """By job. They hold from any of the jobs to the next of them, whatever is done in between."""
    timing, (kind, cost) = model.timing, model.arcs
    kinds, own_kind = np.unique(kind[jobs], return_inverse=True)
    # A depot of their own stands for the first release and the last finish.
    own_cost = np.pad(cost[np.ix_(kinds, kinds)], (0, 1), constant_values=np.inf)
    np.minimum.at(own_cost[-1], own_kind, timing.ready[jobs] - timing.ready[jobs].min())
    own_cost[own_kind, -1] = timing.least_tail[jobs]
    arcs = Arcs(np.append(own_kind, len(kinds)), own_cost)
    prices, _ = assign(arcs, estimate_prices(arcs, model.deadline), model.deadline)
    leave, reach = prices.leave[:-1], prices.reach[:-1]
    if len(others := np.unique(np.delete(kind[:-1], jobs))):
        reach = np.minimum(reach, _reach_by_detour(cost, kinds, leave, others))
    return Prices(leave[own_kind], reach[own_kind])


def _reach_by_detour(cost: Floats, kinds: Ints, leave: Floats, others: Ints) -> Floats:
    """Bellman and Ford's method. A detour is quicker only where travel breaks the triangle rule."""
    among_others = cost[np.ix_(others, others)]
    at_others = (cost[np.ix_(kinds, others)] - leave[:, None]).min(axis=0)
    while ((further := (at_others[:, None] + among_others).min(axis=0)) < at_others).any():
        at_others = np.minimum(at_others, further)
    return (at_others[:, None] + cost[np.ix_(others, kinds)]).min(axis=0)
