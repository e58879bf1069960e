"""`optimal` and `lower_bound` against brute force, in any unit and in a mix of them."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from etvsched.errors import RunError
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.solvers.sequencing.brute_force import best_over_orders, is_legal, plain_cost

SIZE = 5
JOBS = np.arange(SIZE)
SHAPE = SIZE + 1, SIZE + 1
COSTS = {
    **{
        f"{unit:g}": lambda rng, unit=unit: unit * rng.uniform(0.01, 1, SHAPE)
        for unit in (1e-12, 1e-8, 1e-3, 1e6, 1e12)
    },
    "any": lambda rng: 10 ** rng.uniform(-12, 12, SHAPE),
    "tiny or barred": lambda rng: np.where(rng.random(SHAPE) < 0.4, 1e12, rng.random(SHAPE) / 1e12),
    "nearly equal": lambda rng: 1 + 1e-7 * rng.random(SHAPE),
    "huge and whole": lambda rng: 1e12 - rng.integers(9, size=SHAPE),
}


def tour(rng, costs):
    travel = COSTS[costs](rng)
    return SequencingProblem(
        travel=travel,
        start=SIZE,
        closing=travel[:, SIZE].copy(),
        first_mode=np.arange(SIZE + 1),
        origin=JOBS,
        destination=JOBS,
        duration=np.zeros(SIZE),
        precedence=np.empty((0, 2), np.int64),
        release=np.zeros(SIZE),
        due=np.full(SIZE, np.inf),
    )


def ordered(rng, costs):
    pairs = [np.sort(rng.choice(SIZE, 2, replace=False)) for _ in range(2)]
    return replace(tour(rng, costs), precedence=np.array(pairs))


def windows(rng, costs):
    """Around the times of some route; a few are missed by it, and a few are only just met."""
    problem, order = tour(rng, costs), rng.permutation(SIZE)
    times = np.empty(SIZE)
    times[order] = np.cumsum(problem.travel[np.append(SIZE, order[:-1]), order])
    return replace(
        problem,
        release=times * rng.choice([0, 0.5, 1], SIZE),
        due=times * rng.choice([0.9, 1, 2, 3, 5], SIZE),
        lateness_weight=1000.0,
        hard_deadlines=True,
    )


def soft(rng, costs):
    return replace(windows(rng, costs), hard_deadlines=False, lateness_weight=3.0)


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("kind", [tour, ordered, windows, soft])
def test_the_optimum_is_found_and_proven(kind, costs):
    for seed in range(8):
        problem = kind(np.random.default_rng(seed), costs)
        optimum = best_over_orders(problem)
        if np.isinf(optimum):
            with pytest.raises(RunError, match="no route can keep"):
                solve(problem, Stopping(60))
            continue
        found = solve(problem, Stopping(60))
        whole = costs == "huge and whole" and kind in (tour, ordered)
        exact = pytest.approx(optimum, rel=0 if whole else 3e-10, abs=0)
        assert is_legal(problem.precedence.tolist(), found.solution.tolist())
        assert found.proof.optimal
        assert plain_cost(problem, found.solution) == exact
        assert (found.objective, found.proof.lower_bound) == (exact, exact)


@pytest.mark.parametrize("costs", COSTS)
def test_a_bound_without_a_proof_holds_too(costs):
    for seed in range(8):
        problem = tour(np.random.default_rng(seed), costs)
        optimum, told = min(plain_cost(problem, order) for order in permutations(JOBS)), []
        found = solve(
            problem, Stopping(60, gap_percent=50, on_progress=lambda *x, told=told: told.append(x))
        )
        assert found.objective <= 1.5 * found.proof.lower_bound
        assert max(found.proof.lower_bound, *(bound for _, bound in told)) <= optimum * (1 + 3e-10)
