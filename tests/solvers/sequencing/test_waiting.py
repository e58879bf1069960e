"""Among the schedules of least objective, one that leaves little cargo standing."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.sequencing.costs.best_modes import evaluate_order
from etvsched.solvers.sequencing.improve import improve
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.solvers.sequencing.brute_force import is_legal
from tests.solvers.sequencing.days import generated_day
from tests.support import random_scenario, to_problem, to_schedule


def with_a_straggler(seed):
    """The last release fixes the finish time, so that many orders tie."""
    scenario = random_scenario(seed, 5, timed=True, gates="nearest")
    last = replace(scenario.tasks[-1], release=5000.0, due=None)
    return replace(scenario, tasks=(*scenario.tasks[:-1], last))


def test_small_days_wait_as_little_as_any_optimal_order():
    decided_by_waiting = 0
    for seed in range(25):
        scenario = with_a_straggler(seed)
        problem = to_problem(scenario)
        orders = [each for each in permutations(range(5)) if is_legal(scenario.precedence, each)]
        schedules = [to_schedule(scenario, order) for order in orders]
        optimum = min(schedule.objective for schedule in schedules)
        waits = [each.mean_wait for each in schedules if each.objective < optimum + 1e-7]
        decided_by_waiting += max(waits) > min(waits) + 1
        for order in (
            solve(problem, Stopping(60)).solution,
            improve(problem, np.array(orders[0]), 100_000),
        ):
            found = to_schedule(scenario, order.tolist())
            assert (found.objective, found.mean_wait) == pytest.approx((optimum, min(waits)))
    assert decided_by_waiting >= 10


def test_a_proven_day_waits_less_than_under_online_replanning_and_is_repeatable():
    scenario = generated_day(300, rate=25, seed=2)
    problem = to_problem(scenario)
    first, second = solve(problem, Stopping(60)), solve(problem, Stopping(90))
    online = simulate(solver_for(scenario), PolicyChoice("replan"), 0.0).schedule
    assert first.proof.optimal
    assert first.solution.tolist() == second.solution.tolist()
    assert to_schedule(scenario, first.solution.tolist()).mean_wait < 0.9 * online.mean_wait


@pytest.mark.parametrize("weight", [0.0, 0.7, 100.0])
def test_reducing_the_wait_never_costs_more_whatever_the_gates(weight):
    """The search's own count of the objective, without the check that `solve` adds."""
    gained = 0
    for seed in range(20):
        scenario = random_scenario(seed, 25, timed=True, lateness_weight=weight)
        tasks = [replace(task, release=2 * (task.release or 0.0)) for task in scenario.tasks]
        problem = to_problem(replace(scenario, tasks=tuple(tasks)))
        data = ProblemData(problem)
        start = improve(problem, legal_order(problem, np.arange(25)), 2000)
        before = evaluate_order(problem, start)
        for order in LocalSearch(data, data.arcs.cost.min(axis=0)).reduce_wait(
            start, 100_000, NEVER
        ):
            after = evaluate_order(problem, order)
            assert is_legal(scenario.precedence, order.tolist())
            assert after.cost <= before.cost + 1e-6
            gained += after.cost < before.cost - 1e-6 or after.waiting < before.waiting
    assert gained >= 15
