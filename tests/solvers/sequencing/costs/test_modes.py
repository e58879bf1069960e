from dataclasses import replace

import numpy as np
import pytest

from etvsched.compiled.kernels import kernel
from etvsched.model.layout import Position
from etvsched.model.task import Task
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.costs.best_modes import route_cost, route_tardiness
from etvsched.solvers.sequencing.costs.labels import scratch_size, timed_cost, timing_of
from tests.solvers.sequencing.brute_force import best_over_gates
from tests.support import (
    PUBLISHED,
    paper_scenario,
    random_day,
    random_scenario,
    to_problem,
    to_schedule,
)


@kernel
def compiled_timed_cost(timing, order, cutoff, scratch):
    return timed_cost(timing, order, cutoff, scratch)


@pytest.mark.parametrize(
    ("rules", "expected"), [(PUBLISHED, 7500.719), ({"gates": "nearest"}, 7500.358), ({}, 6871.071)]
)
def test_the_papers_tasks_in_order_cost_the_reference_value(rules, expected):
    problem = to_problem(paper_scenario(**rules))
    assert route_cost(problem, np.arange(60)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("cycle", ["physical", "published"])
@pytest.mark.parametrize(("timed", "weight"), [(False, 100), (True, 100), (True, 0.7), (True, 0)])
def test_best_modes_match_brute_force(cycle, timed, weight):
    for seed in range(40):
        scenario = random_scenario(seed, 1 + seed % 7, timed, cycle=cycle, lateness_weight=weight)
        problem, order = to_problem(scenario), list(range(len(scenario.tasks)))
        schedule = to_schedule(scenario, order)
        assert schedule.objective == pytest.approx(best_over_gates(scenario, order))
        assert route_cost(problem, order) == pytest.approx(schedule.objective)
        assert route_tardiness(problem, order) == pytest.approx(schedule.total_tardiness)


def test_a_tie_goes_to_the_gate_listed_first():
    between_two_exits = Task("a", "outbound", Position(1, 1, 13))
    scenario = replace(paper_scenario(), tasks=(between_two_exits,))
    assert to_schedule(scenario, [0]).gates == {"a": "C1"}


def test_folded_arcs_add_up_to_the_route_and_group_like_jobs():
    scenario = random_day(2000, seed=1)
    problem = to_problem(scenario)
    kind, cost = fold(problem)
    order = np.random.default_rng(0).permutation(2000)
    route = kind[[2000, *order, 2000]]
    assert cost[route[:-1], route[1:]].sum() == pytest.approx(route_cost(problem, order))
    places = {(task.direction, task.slot.layer, task.slot.column) for task in scenario.tasks}
    assert len(cost) == len(places) + 1


@pytest.mark.parametrize("size", [1, 8, 60, 2000])
def test_timed_cost_is_exact_below_the_cutoff_only(size):
    for seed in range(10):
        problem = to_problem(random_scenario(seed, size, timed=True))
        order = np.argsort(problem.release) if seed % 2 else np.arange(size)
        timing, scratch = timing_of(problem), np.empty(scratch_size(size))
        cost = route_cost(problem, order)
        for cutoff in (np.inf, cost * (1 + 1e-9)):
            found = compiled_timed_cost(timing, order, cutoff, scratch)
            assert found == pytest.approx(cost, rel=1e-11)
        for cutoff in (0.0, cost / 2, cost * (1 - 1e-9)):
            assert compiled_timed_cost(timing, order, cutoff, scratch) >= cutoff
