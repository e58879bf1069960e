"""Precompiles the swarms' kernels, on tiny inputs."""

from collections.abc import Callable
from functools import partial

from etvsched.algorithms import runner_of
from etvsched.compiled.parallel_compile import WarmUp
from etvsched.swarm.external import evaluation
from etvsched.swarm.formulas.table import FUNCTIONS, SumOfLinks
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.landscape import Objective
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm_settings import SwarmSettings


def jobs() -> list[WarmUp]:
    """Calls that compile every kernel for each kind of landscape in this package."""
    function = partial(BenchmarkFunction.create, dim=2)
    linked = [name for name, formula in FUNCTIONS.items() if isinstance(formula, SumOfLinks)]
    objectives: list[Callable[[], Objective]] = [
        *(partial(function, name) for name in linked),
        partial(function, "step"),
        partial(function, "step", rotate=True),
        partial(UserFunction, sum, [(0, 1)]),
    ]
    return [job for objective in objectives for job in jobs_for(objective)]


def jobs_for(objective: Callable[[], Objective]) -> list[WarmUp]:
    """Calls that compile the kernels for one kind of landscape. The four colonies share theirs."""
    return [
        lambda: runner_of("abc").warm_up(objective(), SwarmSettings()),
        lambda: runner_of("abc").warm_up(objective(), SwarmSettings(rules="published")),
        lambda: runner_of("pso").warm_up(objective(), SwarmSettings()),
        lambda: evaluation.warm_up(objective()),
    ]
