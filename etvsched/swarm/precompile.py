"""Builds this package's kernels, on tiny inputs."""

from collections.abc import Callable
from functools import partial

from etvsched.swarm.formulas.forms import SumOfLinks
from etvsched.swarm.formulas.table import FUNCTIONS
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.landscape import Objective
from etvsched.swarm.search import warm_up
from etvsched.swarm.user_function import UserFunction

Job = Callable[[], object]


def jobs() -> list[Job]:
    return [job for objective in objectives() for job in jobs_for(objective)]


def objectives() -> list[Callable[[], Objective]]:
    """One of each kind of landscape."""
    function = partial(BenchmarkFunction.create, dim=2)
    linked = [name for name, formula in FUNCTIONS.items() if isinstance(formula, SumOfLinks)]
    return [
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
