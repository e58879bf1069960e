import threading
from dataclasses import replace

import numpy as np
import pytest

from etvsched.model.checking.checker import check
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.fleet.construction import first_plan
from etvsched.solvers.fleet.goals import goals_of
from etvsched.solvers.fleet.rolling import RollingAnnealer
from etvsched.solvers.fleet.solver import FleetSolver
from etvsched.solvers.formulation import formulate
from etvsched.solvers.interface import cost_of
from etvsched.solvers.stopping import Stopping
from tests.solvers.fleet.brute_force import best_score
from tests.solvers.fleet.samples import on_a_line, on_the_papers_rail, random_fleet, store
from tests.support import paper_scenario

UNHURRIED = Stopping(600)


def solve(scenario, stopping, start=None):
    found = FleetSolver(scenario).solve(stopping, start)
    check(scenario, found.solution)
    return found


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(("size", "seeds"), [(1, 5), (2, 20), (3, 25), (4, 10), (5, 2)])
def test_two_etvs_reach_the_optimum_of_an_exhaustive_search(size, seeds, timed):
    for seed in range(seeds):
        rules = {"cycle": "published", "gates": "nearest"} if seed % 5 == 4 else {}
        scenario = random_fleet(seed, size, timed=timed, **rules)
        objective, waiting = best_score(scenario)
        assert bound_of(formulate(scenario), NEVER).lower_bound <= objective, seed
        found = solve(scenario, UNHURRIED)
        assert found.proof.optimal
        assert found.objective == found.proof.lower_bound == pytest.approx(objective), seed
        if any(task.release for task in scenario.tasks):
            mean_wait = found.solution.mean_wait
            assert mean_wait * size == pytest.approx(waiting, abs=1e-6), seed


def test_three_etvs_are_called_optimal_only_at_the_optimum():
    for seed in range(20):
        scenario = random_fleet(seed, 3, etvs=3, timed=seed % 2)
        found, (objective, _) = solve(scenario, UNHURRIED), best_score(scenario)
        assert found.proof.lower_bound <= objective * (1 + 1e-9)
        assert found.proof.optimal == (found.objective == pytest.approx(objective))


@pytest.mark.parametrize(("etvs", "bound"), [(2, 2325.556), (3, 1545.912)])
def test_the_assignment_bound_of_the_papers_tasks(etvs, bound):
    """The values are those of an independent program."""
    scenario = on_the_papers_rail(paper_scenario(slot_order="ignore"), etvs)
    assert bound_of(formulate(scenario), NEVER).lower_bound == pytest.approx(bound, abs=1e-3)


def test_the_bound_sees_work_that_only_one_etv_may_do():
    tasks = [store(str(column), column, etvs=(1,)) for column in (3, 4, 5)]
    # The way to the gate, six operations, and rides of 8, 7 and 6 m.
    assert bound_of(formulate(on_a_line(*tasks)), NEVER).lower_bound >= 11 + 60 + 24 - 1e-6


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("etvs", [2, 4])
def test_passes_keep_every_rule_and_know_their_cost(etvs, timed):
    for seed in range(4):
        scenario = random_fleet(seed, 90, etvs, timed)
        problem, annealer = formulate(scenario), RollingAnnealer()
        first = plan = first_plan(problem, SearchData.of(problem))
        for goal in goals_of(problem):
            plan = annealer.improve(plan, goal, 200)
            real = cost_of(check(scenario, FleetSolver(scenario).time(plan)))
            assert real.objective >= plan.cost.objective * (1 - 1e-9)
            assert etvs > 2 or np.allclose(real, plan.cost)
        assert plan.cost.beats(first.cost)


def test_a_stopped_search_is_no_worse_than_its_start():
    scenario = on_the_papers_rail(paper_scenario(), 2)
    good = solve(scenario, replace(UNHURRIED, gap_percent=2))
    assert good.proof.lower_bound < good.objective <= 1.02 * good.proof.lower_bound
    stop = threading.Event()
    stop.set()
    assert solve(scenario, Stopping(600, stop)).objective > good.objective
    assert solve(scenario, Stopping(600, stop), good.solution.route).objective <= good.objective
