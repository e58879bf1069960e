from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from etvsched.solvers.sequencing.bounds.job_subsets import least_makespan, overloading_of
from etvsched.solvers.sequencing.bounds.single_machine import machine_of, timed_bound
from etvsched.solvers.sequencing.costs.best_modes import evaluate_order
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.solvers.sequencing.brute_force import plain_cost
from tests.solvers.sequencing.days import generated_day
from tests.solvers.sequencing.proofs.test_proofs import clustered, with_duals
from tests.support import random_scenario, to_problem

ORDERS = list(permutations(range(6)))


def bounds_of(problem):
    data, duals = with_duals(problem)
    machine = machine_of(data, duals)
    return least_makespan(data, machine), overloading_of(data, machine), machine


def test_the_bounds_hold_where_a_detour_is_quicker():
    seen = 0
    for seed in range(40):
        problem = clustered(seed, timed=True)
        problem = replace(problem, release=problem.release / 3, due=problem.due / 4)
        finish, (tardiness, _), _ = bounds_of(problem)
        ends = np.array([plain_cost(replace(problem, lateness_weight=0), o) for o in ORDERS])
        costs = np.array([plain_cost(replace(problem, lateness_weight=1), o) for o in ORDERS])
        assert finish <= ends.min() + 1e-9
        assert tardiness <= (costs - ends).min() + 1e-9
        seen += tardiness > 0
    assert seen > 20


def test_an_overload_holds_more_work_than_any_order_gets_done():
    overloads = 0
    for seed in range(25):
        problem = to_problem(random_scenario(seed, 5, timed=True, slot_order="ignore"))
        problem = replace(problem, release=problem.release / 3, due=problem.due / 3)
        _, overloading, _ = bounds_of(problem)
        fastest = replace(problem, lateness_weight=1e6)
        routes = {
            order: evaluate_order(fastest, np.array(order)) for order in permutations(range(5))
        }
        assert overloading.least_tardiness <= min(each.tardiness for each in routes.values()) + 1e-6
        for begin, end, work in overloading.overloads:
            inside = (problem.release >= begin) & (problem.due <= end)
            done = min(route.finishes[inside[[*order]]].max() for order, route in routes.items())
            assert end < begin + work <= done + 1e-9
            overloads += 1
    assert overloads > 10


def test_the_last_jobs_bound_the_finish_better_than_the_whole_day():
    problem = to_problem(generated_day(300, rate=38, seed=1))
    finish, _, machine = bounds_of(problem)
    assert timed_bound(machine, 0.0) + 100 < finish < 28_633  # of the best route known


@pytest.mark.parametrize("rate", [48, 60])
def test_solve_sees_an_overloaded_day(rate):
    problem = to_problem(generated_day(500, rate, seed=1))
    found = solve(problem, Stopping(60, gap_percent=1e9))
    assert found.proof.overloads
    assert 0 < found.proof.least_tardiness <= evaluate_order(problem, found.solution).tardiness
    assert found.proof.lower_bound >= problem.release.max() + 100 * found.proof.least_tardiness


def test_a_light_day_has_no_overload():
    assert bounds_of(to_problem(generated_day(300, rate=25, seed=1)))[1] == (0, [])
