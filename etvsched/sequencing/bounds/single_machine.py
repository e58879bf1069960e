"""The problem relaxed to one machine, on which a job takes the same time whatever precedes it.

Under valid prices, a job holds the vehicle from `reach` before its anchor to `leave` after it,
and no two such spans overlap.
"""

import heapq
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.sequencing.bounds.assignment import Prices, prices_from
from etvsched.sequencing.model import Model

_ROUNDING = 1e-12  # relative; taken off every time, so that summing them cannot raise a bound


class Machine(NamedTuple):
    """Arrays by job. `leave` and `reach` have a last entry for the depot."""

    leave: Floats
    reach: Floats
    length: Floats
    release: Floats  # the earliest start of the span
    due: Floats  # the latest end of the span that can be on time


def machine_of(model: Model, prices: Prices) -> Machine:
    if not model.problem.timed:
        # Lengths may be negative here, which leaves only their total meaningful.
        return _priced(model, prices)._replace(release=np.full(model.problem.size, -np.inf))
    # The assignment's prices ignore the times, so the cheapest arcs alone may bound better.
    arcs = model.usable_arcs
    by_rows = prices_from(arcs, np.zeros(len(arcs.cost)))
    machines = [_priced(model, each) for each in (prices, by_rows)]
    valid = [machine for machine in machines if machine.length.min() >= 0]
    return max(valid, key=lambda machine: timed_bound(machine, model.timing.weight))


def timed_bound(machine: Machine, weight: float) -> float:
    """No route with times costs less. The k-th finish is set against the k-th due time."""
    finishes = _soonest_finishes(machine)
    late = np.maximum(finishes * (1 - _ROUNDING) - np.sort(machine.due), 0.0)
    return float(finishes[-1] + machine.reach[-1] + weight * late.sum())


def _soonest_finishes(machine: Machine) -> Floats:
    """No schedule ends k jobs sooner than one that always turns to the job with least left."""
    by_release = np.argsort(machine.release)
    releases = machine.release[by_release].tolist()
    left: list[float] = []
    finishes = []
    spans = zip(machine.length[by_release].tolist(), releases, [*releases[1:], np.inf], strict=True)
    for length, clock, next_release in spans:
        heapq.heappush(left, length)
        while left and clock + left[0] <= next_release:
            clock += heapq.heappop(left)
            finishes.append(clock)
        if left:
            left[0] -= next_release - clock
    return np.array(finishes)


def _priced(model: Model, prices: Prices) -> Machine:
    timing = model.timing
    leave, reach = prices.leave[timing.kind], prices.reach[timing.kind]
    release = np.maximum(timing.ready - reach, leave[-1])
    return Machine(leave, reach, (leave + reach)[:-1], release[:-1], (timing.latest + leave)[:-1])
