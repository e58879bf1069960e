"""Precompiles the swarms' kernels for each kind of schedule, on tiny problems."""

from collections.abc import Callable
from functools import partial

import numpy as np

from etvsched.algorithms import runner_of
from etvsched.compiled.parallel_compile import WarmUp
from etvsched.solvers.fleet.precompile import tiny_problem
from etvsched.solvers.fleet.random_keys import FleetKeys
from etvsched.solvers.sequencing.precompile import two_jobs
from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys
from etvsched.swarm.landscape import Objective
from etvsched.swarm.precompile import jobs_for
from etvsched.swarm_settings import SwarmSettings


def jobs() -> list[WarmUp]:
    objectives = [partial(keys, flag) for keys in (_fleet_keys, _keys) for flag in (True, False)]
    swarms = [job for objective in objectives for job in jobs_for(objective)]
    return [*swarms, *(partial(_warm_up_discrete_colony, objective) for objective in objectives)]


def _warm_up_discrete_colony(objective: Callable[[], Objective]) -> None:
    runner_of("dabc").warm_up(objective(), SwarmSettings())


def _fleet_keys(with_rules: bool) -> FleetKeys:
    return FleetKeys(tiny_problem(with_rules))


def _keys(timed: bool) -> SequenceKeys:
    keys = SequenceKeys(two_jobs(timed))
    keys.order_of(np.ones(2))
    return keys
