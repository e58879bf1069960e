"""Builds this package's kernel, for each kind of landscape."""

from collections.abc import Callable

from etvsched.swarm.external.evaluation import warm_up
from etvsched.swarm.landscape import Objective
from etvsched.swarm.precompile import Job, objectives


def jobs() -> list[Job]:
    return list(map(job_for, objectives()))


def job_for(objective: Callable[[], Objective]) -> Job:
    return lambda: warm_up(objective())
