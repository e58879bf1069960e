"""Precompiles the solver's kernels. `solve` by itself compiles only those that it needs."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from etvsched.compiled.launch import always_compiled
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.precedence import legalised
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.costs.best_modes import route_cost
from etvsched.solvers.sequencing.improve import improve
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.proofs.beam import BeamSearch


def jobs() -> list[Callable[[], object]]:
    """Warm-ups that together call every kernel, the slowest to compile first."""
    return [partial(_search, timed=True), _beam, partial(_search, timed=False), _small_kernels]


def warm_up(timed: bool) -> None:
    """Compile or load every kernel that `improve` may need on a day with or without times."""
    _small_kernels()
    _search(timed=False)  # what is left of a day may have no release or due time
    if timed:
        _search(timed=True)


@cache
def _search(timed: bool) -> None:
    improve(two_jobs(timed), np.arange(2), 1)


@cache
def _beam() -> None:
    data = ProblemData(two_jobs(timed=True))
    BeamSearch(data, estimate_prices(data.arcs, NEVER)).sweep(1, np.inf)


@cache
@always_compiled()
def _small_kernels() -> None:
    data = ProblemData(two_jobs(timed=False))
    assign(data.arcs, estimate_prices(data.arcs, NEVER), NEVER)
    route_cost(data.problem, legalised(data.links, np.arange(2)))


def two_jobs(timed: bool) -> SequencingProblem:
    """The smallest problem with a precedence, with or without release times."""
    jobs = np.arange(2)
    return SequencingProblem(
        travel=np.ones((2, 2)),
        start=0,
        closing=np.zeros(2),
        first_mode=np.arange(3),
        origin=jobs,
        destination=jobs,
        duration=np.ones(2),
        precedence=np.array([jobs]),
        release=np.full(2, float(timed)),
        due=np.full(2, np.inf),
    )
