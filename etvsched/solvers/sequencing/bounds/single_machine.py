"""The problem relaxed to one machine, on which a job takes the same time whatever precedes it.

Under valid prices, a job holds the vehicle from `reach` before its anchor to `leave` after it,
and no two such spans overlap.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.solvers.sequencing.bounds.assignment import Prices, prices_from
from etvsched.solvers.sequencing.bounds.overload import soonest_finishes
from etvsched.solvers.sequencing.model import Model

_ROUNDING = 1e-14  # a hundred times that of one addition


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


def least_end_and_lateness(machine: Machine) -> tuple[float, float]:
    """Of any route with times. The k-th finish is set against the k-th due time."""
    by_release = np.argsort(machine.release)
    finishes = soonest_finishes(machine.release[by_release], machine.length[by_release])
    late = np.maximum(finishes - np.sort(machine.due), 0.0)
    return float(finishes[-1] + machine.reach[-1]), float(late.sum())


def timed_bound(machine: Machine, weight: float) -> float:
    end, tardiness = least_end_and_lateness(machine)
    return end + weight * tardiness


def rounding_of(machine: Machine) -> float:
    """More than any sum of its times can be off by."""
    prices = np.abs(machine.leave).sum() + np.abs(machine.reach).sum()
    return _ROUNDING * float(prices + np.abs(machine.release).max())


def _priced(model: Model, prices: Prices) -> Machine:
    timing = model.timing
    leave, reach = prices.leave[timing.kind], prices.reach[timing.kind]
    release = np.maximum(timing.ready - reach, leave[-1])
    due = timing.latest + leave
    machine = Machine(leave, reach, (leave + reach)[:-1], release[:-1], due[:-1])
    # Rounding must not make a deadline that is just met seem missed.
    slack = 0.0 if model.whole_numbers else rounding_of(machine)
    reach[-1] -= slack
    return machine._replace(due=machine.due + slack)
