"""The sequencing problem of an instance file: visit each node once."""

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_TASKS
from etvsched.model.sequencing_problem import SequencingProblem


def node_count(count: float, fixed_nodes: int, where: str) -> int:
    fewest, most = fixed_nodes + 1, fixed_nodes + MAX_TASKS
    if not (fewest <= count <= most and count == int(count)):
        raise InputError(f"{where} must be a number of nodes from {fewest} to {most:,}")
    return int(count)


def visits(travel: Floats, jobs: int, end: int) -> SequencingProblem:
    """From node 0, visit the nodes 1..jobs and go on to node `end`."""
    return SequencingProblem(
        travel=travel,
        start=0,
        closing=travel[:, end].copy(),
        first_mode=np.arange(jobs + 1, dtype=np.int64),
        origin=np.arange(1, jobs + 1, dtype=np.int64),
        destination=np.arange(1, jobs + 1, dtype=np.int64),
        duration=np.zeros(jobs),
        precedence=np.empty((0, 2), np.int64),
        release=np.zeros(jobs),
        due=np.full(jobs, np.inf),
    )
