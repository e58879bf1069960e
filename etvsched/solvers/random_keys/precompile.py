"""Builds the swarms' kernels for each kind of schedule, on tiny problems."""

from functools import partial

import numpy as np

from etvsched.compiled.parallel_compile import WarmUp
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.fleet.precompile import tiny_problem
from etvsched.solvers.random_keys.fleet import FleetKeys
from etvsched.solvers.random_keys.sequences import SequenceKeys
from etvsched.swarm.precompile import jobs_for


def jobs() -> list[WarmUp]:
    objectives = _fleet_keys, partial(_keys, release=1.0), partial(_keys, release=0.0)
    return [job for objective in objectives for job in jobs_for(objective)]


def _fleet_keys() -> FleetKeys:
    return FleetKeys(tiny_problem())


def _keys(release: float) -> SequenceKeys:
    """Two jobs at one point, one after the other."""
    at_start, ones = np.zeros(2, np.int64), np.ones(2)
    problem = SequencingProblem(
        travel=np.zeros((1, 1)),
        start=0,
        closing=np.zeros(1),
        first_mode=np.arange(3, dtype=np.int64),
        origin=at_start,
        destination=at_start,
        duration=ones,
        precedence=np.array([[0, 1]], np.int64),
        release=ones * release,
        due=ones * np.inf,
    )
    keys = SequenceKeys(problem)
    keys.order_of(ones)
    return keys
