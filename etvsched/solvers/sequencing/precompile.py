"""Builds the solver's kernels before they are needed. `solve` by itself builds only its own."""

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
from etvsched.solvers.sequencing.model import Model
from etvsched.solvers.sequencing.proofs.beam import Beam


def jobs() -> list[Callable[[], object]]:
    """For `etvsched compile`: together they build every kernel."""
    return [partial(_search, timed=True), _beam, partial(_search, timed=False), _small_kernels]


def warm_up(problem: SequencingProblem) -> None:
    """Compile or load every kernel that `improve` may need for what is left of such a problem."""
    _small_kernels()
    _search(timed=False)  # what is left of a problem with times may have none
    if problem.timed:
        _search(timed=True)


@cache
def _search(timed: bool) -> None:
    improve(_two_jobs(timed), np.arange(2), 1)


@cache
def _beam() -> None:
    model = Model(_two_jobs(timed=True))
    Beam(model, estimate_prices(model.arcs, NEVER)).sweep(1, np.inf)


@cache
@always_compiled()
def _small_kernels() -> None:
    model = Model(_two_jobs(timed=False))
    assign(model.arcs, estimate_prices(model.arcs, NEVER), NEVER)
    route_cost(model.problem, legalised(model.links, np.arange(2)))


def _two_jobs(timed: bool) -> SequencingProblem:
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
