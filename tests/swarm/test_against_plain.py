"""Every kernel must take the same steps as the plain version of its algorithm."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from etvsched.algorithms import ALGORITHMS, COLONIES
from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm_settings import SwarmSettings
from tests.solvers.sequencing.brute_force import is_legal
from tests.support import (
    PUBLISHED,
    gate_choices,
    paper_scenario,
    random_day,
    random_scenario,
    time_schedule,
    to_problem,
    to_schedule,
)
from tests.swarm.plain import FORMULAS, Trial
from tests.swarm.running import search

SMALL = SwarmSettings(swarm_size=10, iterations=12, limit=2)
VARIATIONS = [SMALL, replace(SMALL, accept_ties=True), replace(SMALL, evaluations=333)]
VARIATIONS += [
    replace(settings, rules="published", iterations=20, limit=1) for settings in VARIATIONS
]


def assert_same(found, plain):
    assert found.evaluations == plain.evaluations
    assert found.cost == pytest.approx(plain.best_cost, rel=1e-9)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("change", [{}, {"shift": True}, {"shift": True, "rotate": True}])
@pytest.mark.parametrize("rules", ["standard", "published"])
def test_benchmark_functions(algorithm, name, change, rules):
    function, small = (
        BenchmarkFunction.create(name, 5, seed=3, **change),
        replace(SMALL, rules=rules),
    )
    rotation = np.eye(5) if function.rotation is None else function.rotation

    def f(x):
        return FORMULAS[name]((x - function.shift) @ rotation)

    for seed, settings in enumerate(
        [replace(small, iterations=8), replace(small, evaluations=333)]
    ):
        found = search(function, algorithm, settings, seed)
        plain = Trial(f, function.low, function.high, 5, settings, seed).run(algorithm)
        assert_same(found, plain)
        assert found.x == pytest.approx(plain.best_x)


@pytest.mark.parametrize("algorithm", COLONIES)
@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("settings", VARIATIONS)
def test_the_smallest_rings(algorithm, dim, settings):
    function = BenchmarkFunction.create("expanded_schaffer", dim, shift=True)

    def f(x):
        return FORMULAS["expanded_schaffer"](x - function.shift)

    assert_same(
        search(function, algorithm, settings, 2),
        Trial(f, -100, 100, dim, settings, 2).run(algorithm),
    )


@pytest.mark.parametrize("algorithm", COLONIES)
@pytest.mark.parametrize("ties", [False, True])
def test_published_rules_lose_a_gain_that_the_total_rounds_away(algorithm, ties):
    """Near 1e8, Bent Cigar's first term is a millionth of the others, and its gains vanish."""
    low, high = 1e8, 1e8 + 0.01
    function = replace(BenchmarkFunction.create("bent_cigar", 3), low=low, high=high)
    settings = replace(SMALL, iterations=30, limit=5, accept_ties=ties, rules="published")

    def f(x):
        return x[0] * x[0] + 1e6 * x[1] * x[1] + 1e6 * x[2] * x[2]

    found = search(function, algorithm, settings, 4)
    plain = Trial(f, low, high, 3, settings, 4).run(algorithm)
    assert (found.evaluations, found.cost) == (plain.evaluations, plain.best_cost)
    assert ties or found.x.tolist() == plain.best_x  # of tied points, each keeps another


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("settings", VARIATIONS)
def test_a_black_box_with_plateaus_and_negative_costs(algorithm, settings):
    def f(x):
        return sum(round(v * 4) ** 2 for v in x) - 40.0 + (x[0] > 0) * x[0]

    found = search(UserFunction(f, [(-9, 9)] * 4), algorithm, settings, 5)
    plain = Trial(f, -9, 9, 4, settings, 5).run(algorithm)
    assert_same(found, plain)
    assert plain.scouts or algorithm == "pso"


def plain_cost_of_order(scenario):
    """It keeps its answers, since most moves leave the order as it was."""
    choices = [gate_choices(scenario, task) for task in scenario.tasks]

    @cache
    def cost(*order):
        if scenario.rules.gates == "optimal":
            return to_schedule(scenario, list(order)).objective
        return time_schedule(scenario, order, [choices[job][0] for job in order]).objective

    return cost


def plain_route_trial(scenario, settings, seed):
    size, cost_of_order = len(scenario.tasks), plain_cost_of_order(scenario)

    def by_key(x):
        return sorted(range(size), key=x.__getitem__)

    def made_legal(x):
        left, order = by_key(x), []
        while left:
            waiting = set(left)
            blocked = {later for earlier, later in scenario.precedence if earlier in waiting}
            order.append(next(job for job in left if job not in blocked))
            left.remove(order[-1])
        return order

    def cost(x):
        return cost_of_order(*made_legal(x) if scenario.precedence else by_key(x))

    def repair(x):
        return [key for _, key in sorted(zip(made_legal(x), sorted(x), strict=True))]

    def legal(x):
        return is_legal(scenario.precedence, by_key(x))

    return Trial(cost, 0.0, 1.0, size, settings, seed, 1e-9, legal, repair)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("settings", VARIATIONS)
@pytest.mark.parametrize(
    "scenario",
    [
        replace(paper_scenario(**PUBLISHED), tasks=paper_scenario().tasks[::3]),
        random_scenario(1, 9),
        random_scenario(2, 9, timed=True),
        random_scenario(3, 1),
    ],
    ids=["paper", "precedence", "times", "one task"],
)
def test_sort_mapped_routes(algorithm, settings, scenario):
    problem = to_problem(scenario)
    keys = SequenceKeys(problem)
    found = search(keys, algorithm, settings, 7)
    assert_same(found, plain_route_trial(scenario, settings, 7).run(algorithm))
    timed = to_schedule(scenario, keys.order_of(found.x).tolist())
    assert timed.objective == pytest.approx(found.cost)


@pytest.mark.parametrize("algorithm", ["abc", "rmdabc"])
def test_a_long_route(algorithm):
    scenario = random_day(150, 0, gates="nearest")
    settings = replace(SMALL, evaluations=500, accept_ties=True)
    found = search(SequenceKeys(to_problem(scenario)), algorithm, settings, 1)
    assert_same(found, plain_route_trial(scenario, settings, 1).run(algorithm))
