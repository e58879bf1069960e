"""The faults that users report of other optimisation libraries."""

import math

import numba
import numpy as np
import pytest
from scipy.optimize import Bounds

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
        ({"bounds": [(0, 1, 2), (3, 4, 5)]}, "pair"),
        ({"bounds": ([0, 0], [1, 1, 1])}, "pair"),
        ({"bounds": [(0, None)]}, "finite"),
        ({"bounds": Bounds()}, "finite"),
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


def box_searched(bounds):
    """The lowest and the highest value that each coordinate was given, rounded."""
    points = []
    minimize(lambda x: points.append(x) or 0.0, bounds=bounds, swarm_size=2000, iterations=1)
    return np.column_stack([np.min(points, 0), np.max(points, 0)]).round().tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("bounds", "box"),
    [
        (Bounds([-5, 4], [5, 10]), [[-5, 5], [4, 10]]),
        (Bounds(0, [1, 2, 3]), [[0, 1], [0, 2], [0, 3]]),
        ((np.zeros(3), np.array([1, 2, 3])), [[0, 1], [0, 2], [0, 3]]),
        ([[0, 0, 0], [1, 2, 3]], [[0, 1], [0, 2], [0, 3]]),
        ((-1, [1, 2]), [[-1, 1], [-1, 2]]),
        (([0], [4]), [[0, 4]]),
        (([0, -1], [5, 3]), [[0, 5], [-1, 3]]),  # as pairs, (0, -1) would be none
        (([0, 9], [1, 2]), [[0, 9], [1, 2]]),  # as lows and highs, (9, 2) would be none
        ([(-5, 0), (5, 10)], [[-5, 0], [5, 10]]),
        (((-5, 0), (5, 10)), [[-5, 0], [5, 10]]),
        (np.array([(-5, 0), (5, 10)]), [[-5, 0], [5, 10]]),
        (zip([0, 1, 2], [3, 4, 5], strict=True), [[0, 3], [1, 4], [2, 5]]),
    ],
)
def test_bounds_in_the_forms_of_other_libraries(bounds, box):
    assert box_searched(bounds) == box


@pytest.mark.parametrize(
    ("bounds", "box"),
    [
        ((np.array([-5, 0]), np.array([5, 10])), [[-5, 0], [5, 10]]),
        (([-5, -5], [5, 5]), [[-5, 5], [-5, 5]]),  # as pairs, they would leave one point
    ],
)
def test_two_sides_of_two_numbers_are_ambiguous(bounds, box):
    with pytest.warns(UserWarning, match=r"ambiguous.*\(lows, highs\)") as caught:
        assert box_searched(bounds) == box
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "wrap", [np.atleast_1d, np.atleast_2d, np.array, np.float32, lambda v: [v]]
)
@pytest.mark.filterwarnings("error")
def test_a_cost_may_come_in_an_array_of_one(wrap):
    assert minimize(lambda x: wrap(sphere(x) + 1)).cost == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("compile_", [numba.njit, lambda f: f])
def test_only_an_array_of_one_is_a_cost(compile_):
    f = compile_(lambda x: x[: 1 + (x[1] > 5)] + 1)
    assert minimize(f).cost == -4
    with pytest.raises(etvsched.RunError, match=r"one number, and returned shape \(2,\)"):
        minimize(f, bounds=[(0, 9)] * 2)
