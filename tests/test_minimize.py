"""The faults that users report of other optimisation libraries."""

import math

import numba
import numpy as np
import pytest

import etvsched
from etvsched.algorithms import ALGORITHMS

BOX = [(-5, 5)] * 3
every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def sphere(x):
    return (x * x).sum()


def minimize(f, algorithm="abc", bounds=BOX, **options):
    return etvsched.minimize(
        f, bounds, algorithm, **{"swarm_size": 20, "iterations": 80, **options}
    )


@every_algorithm
def test_negative_costs(algorithm):
    assert minimize(lambda x: sphere(x) - 100, algorithm).cost == pytest.approx(-100, abs=1e-3)


@every_algorithm
@pytest.mark.parametrize("cost", [0.0, 7.0, -7.0, math.inf, -math.inf, math.nan])
def test_constant_costs(algorithm, cost):
    found = minimize(lambda _: cost, algorithm, limit=3)
    assert found.cost == (math.inf if math.isnan(cost) else cost)
    assert found.convergence_iteration == 0
    assert (abs(found.x) <= 5).all()


@every_algorithm
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_a_region_without_a_cost_is_avoided(algorithm, bad):
    assert minimize(lambda x: bad if x[0] > 1 else sphere(x), algorithm).cost < 1e-3


@every_algorithm
@pytest.mark.parametrize("budget", [1, 7, 7001])
def test_every_call_is_counted_within_bounds_and_the_best_is_reported(algorithm, budget):
    bounds, calls = np.array([(-1, 1), (2, 2), (10, 1e3)]), []

    def f(x):
        calls.append((float(x.sum()), x.copy()))
        x[:] = np.nan  # a function may spoil its argument
        return calls[-1][0]

    found = minimize(f, algorithm, bounds, evaluations=budget, limit=2)
    points = np.array([x for _, x in calls])
    assert len(calls) == found.evaluations == budget
    assert ((bounds[:, 0] <= points) & (points <= bounds[:, 1])).all()
    assert found.cost == found.x.sum() == min(cost for cost, _ in calls)


@every_algorithm
def test_seeds_repeat_and_differ(algorithm):
    costs = [minimize(sphere, algorithm, seed=s, iterations=3).cost for s in (0, *range(20))]
    assert costs[0] == costs[1]
    assert len(set(costs)) == 20


@every_algorithm
def test_a_numba_function_gives_the_same_result(algorithm):
    def f(x):
        return x[0] * x[0] + abs(x[1] - x[2])

    compiled = minimize(numba.njit(f), algorithm, threads=2)
    assert compiled.curve == minimize(f, algorithm, threads=2).curve


def test_the_history_has_a_fixed_size():
    found = minimize(numba.njit(sphere), swarm_size=4, iterations=300_000)
    costs = [point.cost for point in found.curve]
    assert len(costs) <= 201
    assert costs == sorted(costs, reverse=True)
    assert found.curve[-1] == (300_000, found.evaluations, found.cost)


@pytest.mark.parametrize("algorithm", ["abc", "pfdabc", "pso"])
@pytest.mark.parametrize("compile_", [numba.njit, lambda f: f])
def test_an_exception_is_reported_with_its_cause(algorithm, compile_):
    def f(x):
        if abs(x[0]) < 0.5:
            raise ValueError("too close")
        return x[0] * x[0]

    with pytest.raises(etvsched.RunError, match=r"ValueError: too close \(at x = ") as caught:
        minimize(compile_(f), algorithm, threads=2)
    assert isinstance(caught.value.__cause__, ValueError)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "abcd"}, "did you mean 'abc'"),
        ({"bounds": [(1, 0)]}, "low ≤ high"),
        ({"bounds": [(0, math.inf)]}, "finite"),
        ({"bounds": (-5, 5)}, "pair"),
        ({"bounds": [(0, 1)] * 10_001}, "from 1 to 10,?000"),
        ({"seed": -1}, "seed"),
        ({"swarm_size": 2}, "swarm_size"),
        ({"iteration": 5}, "did you mean 'iterations'"),
        ({"swarm_size": 10**9, "bounds": [(0, 1)] * 10_000}, "memory"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(etvsched.InputError, match=message):
        minimize(sphere, **options)
