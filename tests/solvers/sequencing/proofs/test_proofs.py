"""Each method of proof alone: in `solve`, the first to succeed would hide a fault in the others."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from etvsched.errors import RunError
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.bounds.single_machine import machine_of, timed_bound
from etvsched.solvers.sequencing.bounds.subtour_cuts import cut_bounds
from etvsched.solvers.sequencing.improve import improve
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.proofs.beam import BeamSearch
from etvsched.solvers.sequencing.proofs.circuit import CircuitModel
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.solvers.sequencing.brute_force import best_over_orders, is_legal, plain_cost
from tests.support import random_day, to_problem

JOBS = np.arange(6)
SEEDS = range(30)


def clustered(seed, pairs=0, timed=False):
    """Cheap arcs within clusters invite subtours. The triangle inequality does not hold."""
    rng = np.random.default_rng(seed)
    cluster = rng.integers(3, size=7)
    travel = rng.uniform(0, 10, (7, 7)) + 30 * (cluster[:, None] != cluster)
    travel = travel.round() if seed % 2 else travel
    release = rng.uniform(0, 90, 6).round() * timed
    precedence = [np.sort(rng.choice(6, 2, replace=False)) for _ in range(pairs)]
    return SequencingProblem(
        travel=travel,
        start=6,
        closing=travel[:, 6].copy(),
        first_mode=np.arange(7),
        origin=JOBS,
        destination=JOBS,
        duration=rng.integers(3, size=6).astype(float),
        precedence=np.array(precedence, np.int64).reshape(-1, 2),
        release=release,
        due=release + rng.uniform(10, 120, 6).round() if timed else np.full(6, np.inf),
        lateness_weight=3.0,
    )


def with_duals(problem):
    data = ProblemData(problem)
    arcs = data.usable_arcs
    return data, assign(arcs, estimate_prices(arcs, NEVER), NEVER)[0]


@pytest.mark.parametrize("size", [1, 7, 300, 1500])
def test_the_grouped_assignment_equals_scipys(size):
    data, duals = with_duals(to_problem(random_day(size, size, slot_order="ignore")))
    kind, cost = data.arcs
    by_job = cost[np.ix_(kind, kind)]
    np.fill_diagonal(by_job, np.inf)
    assert duals.bound(data.arcs) == pytest.approx(by_job[linear_sum_assignment(by_job)].sum())


@pytest.mark.parametrize("pairs", [0, 3])
def test_cuts_raise_the_bound_but_never_past_the_optimum(pairs):
    raised = 0
    for seed in SEEDS:
        problem = clustered(seed, pairs)
        data, duals = with_duals(problem)
        bound = max(bound for bound, _ in cut_bounds(data, duals))
        assert bound <= best_over_orders(problem) + 1e-9
        raised += bound > duals.bound(data.arcs) + 1
    assert raised > len(SEEDS) / 2


@pytest.mark.parametrize("pairs", [0, 4])
def test_the_circuit_finds_the_optimum_and_rounds_its_bound_down(pairs):
    for seed in SEEDS:
        problem = clustered(seed, pairs)
        circuit, optimum = CircuitModel(*with_duals(problem)), best_over_orders(problem)
        for _ in ("without ranks", "with ranks"):
            order, bound = circuit.solve(JOBS, plain_cost(problem, JOBS), 1e-6, effort=1000)
            assert bound <= optimum + 1e-9
        assert is_legal(problem.precedence.tolist(), order.tolist())
        assert [plain_cost(problem, order), bound] == pytest.approx([optimum] * 2, abs=1e-5)


@pytest.mark.parametrize("timed", [False, True])
def test_a_wide_beam_is_exact_and_a_narrow_one_is_honest(timed):
    for seed in SEEDS:
        problem = clustered(seed, 2, timed)
        beam, optimum = BeamSearch(*with_duals(problem)), best_over_orders(problem)
        for width in 1, 4, 1000:
            order, bound = beam.sweep(width, np.inf)
            assert bound <= optimum + 1e-9
        assert [plain_cost(problem, order), bound] == pytest.approx([optimum] * 2)


def test_the_one_machine_bound_holds():
    for seed in SEEDS:
        problem = clustered(seed, seed % 3, timed=True)
        bound = timed_bound(machine_of(*with_duals(problem)), problem.lateness_weight)
        assert problem.release.max() <= bound <= best_over_orders(problem) + 1e-9


def test_hard_windows_are_kept_or_shown_to_be_impossible():
    outcomes = set()
    for seed in SEEDS:
        problem = replace(clustered(seed, timed=True), hard_deadlines=True, closing_due=190.0)
        optimum = best_over_orders(problem)
        outcomes.add(np.isfinite(optimum))
        if np.isfinite(optimum):
            assert plain_cost(problem, solve(problem, Stopping(60)).solution) == pytest.approx(
                optimum
            )
        else:
            with pytest.raises(RunError, match="no route can keep every time window"):
                solve(problem, Stopping(60))
    assert outcomes == {True, False}


@pytest.mark.parametrize("timed", [False, True])
def test_the_local_search_is_legal_repeatable_and_finds_most_small_optima(timed):
    found = 0
    for seed in SEEDS:
        problem = clustered(seed, 2, timed)
        order = improve(problem, JOBS, 100_000)
        assert is_legal(problem.precedence.tolist(), order.tolist())
        assert order.tolist() == improve(problem, JOBS, 100_000).tolist()
        assert plain_cost(problem, order) <= plain_cost(problem, JOBS)
        found += plain_cost(problem, order) == pytest.approx(best_over_orders(problem))
    assert found >= 0.9 * len(SEEDS)
