from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from etvsched.algorithms import evaluations_of_abc
from etvsched.model.checking.checker import check
from etvsched.solvers.choice import solver_for
from etvsched.solvers.fleet.solver import FleetSolver
from etvsched.solvers.stopping import Stopping
from etvsched.swarm.landscape import evaluate_rows
from etvsched.swarm_settings import SwarmSettings
from tests.solvers.fleet.samples import on_a_line, random_fleet, store
from tests.support import PUBLISHED, paper_scenario, random_day, random_scenario, with_fixed_gates
from tests.swarm.running import search

# All have precedence, and tasks with only some gates. In a fleet, some have only one ETV.
KINDS = {
    "untimed": lambda seed, size: solver_for(random_scenario(seed, size)),
    "timed": lambda seed, size: solver_for(random_scenario(seed, size, timed=True)),
    "two ETVs": lambda seed, size: FleetSolver(random_fleet(seed, size, timed=seed % 2)),
    "three ETVs": lambda seed, size: FleetSolver(random_fleet(seed, size, 3, timed=seed % 2)),
    "a fleet of one": lambda seed, size: FleetSolver(random_scenario(seed, size, timed=seed % 2)),
}


def run(solver, seed=1, **settings):
    return search(solver.random_keys(), "dabc", SwarmSettings(**settings), seed)


@pytest.mark.parametrize("kind", KINDS)
def test_the_cost_that_the_search_kept_is_that_of_the_checked_schedule(kind):
    for seed in range(10):
        solver = KINDS[kind](seed, 14)
        # The last iteration is sampled only once, from scratch; the one before shows the search's.
        found = run(solver, seed, swarm_size=20, iterations=60, limit=2)
        checked = check(solver.scenario, solver.decode(found.x)).objective
        assert found.cost < found.curve[0].cost
        if found.convergence_iteration < found.iterations:
            assert found.curve[-2].cost == pytest.approx(found.cost)
        if kind == "three ETVs":  # one may have to wait for another that makes way
            assert checked >= found.cost - 1e-6
        else:
            assert checked == pytest.approx(found.cost)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "three ETVs"])
def test_it_finds_the_best_of_all_orders_and_etvs(kind):
    for seed in range(8):
        solver = KINDS[kind](seed, 5)
        keys = solver.random_keys()
        etvs = np.array(list(product(range(int(keys.bounds[1][0])), repeat=5)))
        fractions = np.array(list(permutations(np.arange(5) / 5)))
        points = (etvs[:, None] + fractions).reshape(-1, 5)
        costs = np.empty(len(points))
        evaluate_rows(keys.landscape(0), points, costs)
        assert run(solver, seed, evaluations=20_000, limit=10).cost == pytest.approx(costs.min())


@pytest.mark.parametrize("fixed_gates", [False, True])
def test_it_ends_near_the_optimum_of_a_day(fixed_gates):
    day = random_day(60, 31)
    solver = solver_for(with_fixed_gates(day, 31) if fixed_gates else day)
    optimum = solver.solve(Stopping(20)).objective
    costs = [run(solver, seed, evaluations=300_000).cost for seed in range(5)]
    assert optimum - 1e-6 <= min(costs)
    assert np.mean(costs) < 1.003 * optimum


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [1, 2, 9])
def test_a_budget_is_exact_and_a_larger_one_continues_the_same_trial(kind, size):
    solver, costs = KINDS[kind](3, size), []
    for budget in *range(1, 70), 1001:  # ends in every phase, a scout's too
        found = run(solver, evaluations=budget, swarm_size=7, limit=1)
        assert found.evaluations == found.curve[-1].evaluations == budget
        costs.append(found.cost)
    check(solver.scenario, solver.decode(found.x))
    assert all(later <= earlier + 1e-6 for earlier, later in pairwise(costs))


def test_without_a_budget_it_does_about_abcs_work_and_a_seed_repeats():
    solver = solver_for(paper_scenario(**PUBLISHED))
    found, again, other = run(solver, 1), run(solver, 1), run(solver, 2)
    assert found.iterations == 1500
    assert found.evaluations == pytest.approx(evaluations_of_abc(200, 1500), rel=0.001)
    assert found.curve[:2] == ((0, 2, found.curve[0].cost), (1, 202, found.curve[1].cost))
    assert all(a.cost >= b.cost and a[1] < b[1] for a, b in pairwise(found.curve))
    assert (found.curve, found.x.tolist()) == (again.curve, again.x.tolist())
    assert found.x.tolist() != other.x.tolist()


def test_etvs_take_turns_on_a_chain_of_tasks():
    tasks = [store(f"t{n}", (2, 14)[n % 2] + n, etvs=(1 + n % 2,)) for n in range(6)]
    tasks[1:] = [replace(later, after=(earlier.id,)) for earlier, later in pairwise(tasks)]
    solver = FleetSolver(on_a_line(*reversed(tasks)))
    route = check(solver.scenario, solver.decode(run(solver, evaluations=2000).x)).route
    assert list(route.ids) == [task.id for task in tasks]
