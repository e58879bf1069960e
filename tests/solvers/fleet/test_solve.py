import threading
from dataclasses import replace

import numpy as np
import pytest

from etvsched.model.timing.steps import fleet_schedule
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.aims import aims_of
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.fleet.incumbent import checked_score, route_of
from etvsched.solvers.fleet.solve import solve
from etvsched.solvers.fleet.starts import first_plan
from etvsched.solvers.fleet.sweeps import Sweeper
from etvsched.solvers.fleet.tables import Tables
from etvsched.solvers.problem import formulate
from etvsched.solvers.stopping import Stopping
from tests.solvers.fleet.brute_force import best_score
from tests.solvers.fleet.samples import on_a_line, on_the_papers_rail, random_fleet, store
from tests.support import paper_scenario

UNHURRIED = Stopping(600)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(("size", "seeds"), [(1, 5), (2, 20), (3, 25), (4, 10), (5, 2)])
def test_two_etvs_reach_the_optimum_of_an_exhaustive_search(size, seeds, timed):
    for seed in range(seeds):
        rules = {"cycle": "published", "gates": "nearest"} if seed % 5 == 4 else {}
        scenario = random_fleet(seed, size, timed=timed, **rules)
        objective, waiting = best_score(scenario)
        assert bound_of(formulate(scenario), NEVER).objective <= objective, seed
        found = solve(scenario, UNHURRIED)
        assert found.optimal
        assert found.objective == found.bound.objective == pytest.approx(objective), seed
        if any(task.release for task in scenario.tasks):
            mean_wait = fleet_schedule(scenario, found.route).mean_wait
            assert mean_wait * size == pytest.approx(waiting, abs=1e-6), seed


def test_three_etvs_are_called_optimal_only_at_the_optimum():
    for seed in range(20):
        scenario = random_fleet(seed, 3, etvs=3, timed=seed % 2)
        found, (objective, _) = solve(scenario, UNHURRIED), best_score(scenario)
        assert found.bound.objective <= objective * (1 + 1e-9)
        assert found.optimal == (found.objective == pytest.approx(objective))


@pytest.mark.parametrize(("etvs", "bound"), [(2, 2325.556), (3, 1545.912)])
def test_the_assignment_bound_of_the_papers_tasks(etvs, bound):
    """The values are those of an independent program."""
    scenario = on_the_papers_rail(paper_scenario(slot_order="ignore"), etvs)
    assert bound_of(formulate(scenario), NEVER).objective == pytest.approx(bound, abs=1e-3)


def test_the_bound_sees_work_that_only_one_etv_may_do():
    tasks = [store(str(column), column, etvs=(1,)) for column in (3, 4, 5)]
    # The way to the gate, six operations, and rides of 8, 7 and 6 m.
    assert bound_of(formulate(on_a_line(*tasks)), NEVER).objective >= 11 + 60 + 24 - 1e-6


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("etvs", [2, 4])
def test_sweeps_keep_every_rule_and_know_their_cost(etvs, timed):
    for seed in range(4):
        scenario = random_fleet(seed, 90, etvs, timed)
        problem, sweeper = formulate(scenario), Sweeper()
        first = plan = first_plan(problem, Tables.of(problem))
        for aim in aims_of(problem):
            plan = sweeper.sweep(plan, aim, 200)
            real = checked_score(scenario, route_of(scenario, plan))
            assert real.objective >= plan.score.objective * (1 - 1e-9)
            assert etvs > 2 or np.allclose(real, plan.score)
        assert plan.score.beats(first.score)


def test_a_stopped_search_is_no_worse_than_its_start():
    scenario = on_the_papers_rail(paper_scenario(), 2)
    good = solve(scenario, replace(UNHURRIED, gap_percent=2))
    assert good.bound.objective < good.objective <= 1.02 * good.bound.objective
    stop = threading.Event()
    stop.set()
    assert solve(scenario, Stopping(600, stop)).objective > good.objective
    assert solve(scenario, Stopping(600, stop), good.route).objective <= good.objective
