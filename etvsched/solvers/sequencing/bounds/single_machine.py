"""The relaxation to a single machine, on which a job's time does not depend on its predecessor.

Under feasible dual values, a job occupies the vehicle from `incoming` before its anchor to
`outgoing` after it, and no two such spans overlap.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.solvers.sequencing.bounds.assignment import Duals, duals_from
from etvsched.solvers.sequencing.bounds.overload import soonest_finishes
from etvsched.solvers.sequencing.problem_data import ProblemData

_ROUNDING = 1e-14  # a hundred times that of one addition


class SingleMachine(NamedTuple):
    """Each job's span, (n,). The dual values are (n + 1,), the depot last."""

    outgoing: Floats
    incoming: Floats
    length: Floats
    release: Floats  # the earliest start of the span
    due: Floats  # the latest end of the span that can be on time


def machine_of(data: ProblemData, duals: Duals) -> SingleMachine:
    """The relaxation under `duals`, or under the row minima of the arcs if those bound better."""
    if not data.problem.timed:
        # Lengths may be negative here, which leaves only their total meaningful.
        return _from_duals(data, duals)._replace(release=np.full(data.problem.size, -np.inf))
    # The assignment's duals ignore the times, so the cheapest arcs alone may bound better.
    arcs = data.usable_arcs
    by_rows = duals_from(arcs, np.zeros(len(arcs.cost)))
    machines = [_from_duals(data, each) for each in (duals, by_rows)]
    valid = [machine for machine in machines if machine.length.min() >= 0]
    return max(valid, key=lambda machine: timed_bound(machine, data.timing.weight))


def srpt_bounds(machine: SingleMachine) -> tuple[float, float]:
    """Lower bounds on makespan and tardiness: SRPT's k-th finish meets the k-th due time."""
    by_release = np.argsort(machine.release)
    finishes = soonest_finishes(machine.release[by_release], machine.length[by_release])
    late = np.maximum(finishes - np.sort(machine.due), 0.0)
    return float(finishes[-1] + machine.incoming[-1]), float(late.sum())


def timed_bound(machine: SingleMachine, weight: float) -> float:
    end, tardiness = srpt_bounds(machine)
    return end + weight * tardiness


def rounding_of(machine: SingleMachine) -> float:
    """An upper bound on the rounding error in any sum of the machine's times."""
    duals = np.abs(machine.outgoing).sum() + np.abs(machine.incoming).sum()
    return _ROUNDING * float(duals + np.abs(machine.release).max())


def _from_duals(data: ProblemData, duals: Duals) -> SingleMachine:
    timing = data.timing
    outgoing, incoming = duals.outgoing[timing.kind], duals.incoming[timing.kind]
    release = np.maximum(timing.ready - incoming, outgoing[-1])
    due = timing.latest + outgoing
    machine = SingleMachine(outgoing, incoming, (outgoing + incoming)[:-1], release[:-1], due[:-1])
    # Rounding must not make a deadline that is just met seem missed.
    slack = 0.0 if data.whole_numbers else rounding_of(machine)
    incoming[-1] -= slack
    return machine._replace(due=machine.due + slack)
