"""Precompiles the solver's kernels. `solve` by itself compiles only those that it needs."""

from functools import cache, partial

import numpy as np

from etvsched.compiled.launch import always_compiled
from etvsched.compiled.parallel_compile import WarmUp
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.costs.best_modes import route_cost
from etvsched.solvers.sequencing.improve import improve
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.proofs.beam import BeamSearch


def jobs() -> list[WarmUp]:
    """Warm-ups that together call every kernel, the slowest to compile first."""
    searches = partial(_search, timed=True), _beam, partial(_search, timed=False)
    return [*searches, _evaluation, _assignment]


def for_solve(anneals: bool) -> list[WarmUp]:
    """Those that `solve` needs on a long day. It is sure to anneal only if waits count."""
    return [*[partial(_search, timed=True)] * anneals, _evaluation, _assignment]


def warm_up(timed: bool) -> None:
    """Compile or load every kernel that `improve` may need on a day with or without times."""
    _evaluation()
    _assignment()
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
def _assignment() -> None:
    data = ProblemData(two_jobs(timed=False))
    assign(data.arcs, estimate_prices(data.arcs, NEVER), NEVER)


@cache
@always_compiled()
def _evaluation() -> None:
    problem = two_jobs(timed=False)
    route_cost(problem, legal_order(problem, np.arange(2)))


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
