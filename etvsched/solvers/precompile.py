"""Precompiles the swarms' kernels for each kind of schedule, on tiny problems."""

from functools import partial

import numpy as np

from etvsched.compiled.parallel_compile import WarmUp
from etvsched.solvers.fleet.precompile import tiny_problem
from etvsched.solvers.fleet.random_keys import FleetKeys
from etvsched.solvers.sequencing.precompile import two_jobs
from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys
from etvsched.swarm.precompile import jobs_for


def jobs() -> list[WarmUp]:
    objectives = _fleet_keys, partial(_keys, timed=True), partial(_keys, timed=False)
    return [job for objective in objectives for job in jobs_for(objective)]


def _fleet_keys() -> FleetKeys:
    return FleetKeys(tiny_problem())


def _keys(timed: bool) -> SequenceKeys:
    keys = SequenceKeys(two_jobs(timed))
    keys.order_of(np.ones(2))
    return keys
