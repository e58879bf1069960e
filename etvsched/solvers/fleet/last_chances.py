"""For each job, the moment from which outages without an end rule it out."""

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.outages import FOREVER
from etvsched.solvers.precedence import pairs_in_order
from etvsched.solvers.problem import Problem


def last_chances(problem: Problem) -> Floats:
    """(ETVs, n) in seconds: inf where the ETV can always do the job, -inf where it never can."""
    rules, modes = problem.rules, problem.modes
    assert rules
    closes = np.full(len(rules.gates), np.inf)
    for number, gate in enumerate(rules.gates):
        begins, ends = rules.gate_outages[gate["first_outage"] : gate["end_outage"]].T
        closes[number] = begins[ends >= FOREVER].min(initial=np.inf)
    allowed = modes["etvs"] >> np.arange(problem.etvs)[:, None] & 1
    until = np.where(allowed, closes[modes["gate_id"]], -np.inf)  # (ETVs, modes)
    for index in np.flatnonzero(rules.reservations["end"] >= FOREVER):
        near = rules.separations[index] > -np.inf  # for the parked ETV itself, every column
        blocked = near[:, modes["from_column"]] | near[:, modes["to_column"]]
        until[blocked] = np.minimum(until[blocked], rules.reservations["begin"][index])
    return np.maximum.reduceat(until, problem.first_mode[:-1], axis=1)


def deadlines(problem: Problem, chances: Floats) -> Floats:
    """(n,) each job's last chance on any ETV, or that of a job which must follow it if sooner."""
    latest = chances.max(axis=0)
    for earlier, later in reversed(pairs_in_order(problem)):
        latest[earlier] = min(latest[earlier], latest[later])
    return latest
