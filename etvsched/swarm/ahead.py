"""Builds this package's kernels, on tiny inputs."""

from collections.abc import Callable
from functools import partial

import numpy as np

from etvsched.sequencing.problem import Problem
from etvsched.swarm.formulas.forms import SumOfLinks
from etvsched.swarm.formulas.table import FUNCTIONS
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.landscape import Objective
from etvsched.swarm.search import warm_up
from etvsched.swarm.sequences import SequenceKeys
from etvsched.swarm.user_function import UserFunction

Job = Callable[[], object]


def jobs() -> list[Job]:
    return [job for objective in objectives() for job in jobs_for(objective)]


def objectives() -> list[Callable[[], Objective]]:
    """One of each kind of landscape."""
    function = partial(BenchmarkFunction.create, dim=2)
    linked = [name for name, formula in FUNCTIONS.items() if isinstance(formula, SumOfLinks)]
    return [
        partial(_keys, release=1.0),
        partial(_keys, release=0.0),
        *(partial(function, name) for name in linked),
        partial(function, "step"),
        partial(function, "step", rotate=True),
        partial(UserFunction, sum, [(0, 1)]),
    ]


def jobs_for(objective: Callable[[], Objective]) -> list[Job]:
    """The swarms' kernels for one kind of landscape. The four colonies share theirs."""
    return [
        lambda: warm_up(objective(), "abc"),
        lambda: warm_up(objective(), "abc", "published"),
        lambda: warm_up(objective(), "pso"),
    ]


def _keys(release: float) -> SequenceKeys:
    """Two jobs at one point, one after the other."""
    at_start, ones = np.zeros(2, np.int64), np.ones(2)
    problem = Problem(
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
