import math
import operator
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest

from etvsched.algorithms import ALGORITHMS, COLONIES
from etvsched.swarm.formulas.table import FUNCTIONS
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.landscape import final_cost
from etvsched.swarm.rotation import random_rotation
from etvsched.swarm_settings import SwarmSettings
from tests.swarm.plain import FORMULAS
from tests.swarm.running import search


def value(name, x, **change):
    function = BenchmarkFunction.create(name, len(x), **change)
    return final_cost(function.landscape(0), np.array(x, float), math.nan)


@pytest.mark.parametrize(
    ("name", "at_1_2_3", "at_minus_half_and_quarter"),
    [
        ("bent_cigar", 13000001, 0.25 + 62500),
        ("different_powers", 90, 0.25 + 0.015625),
        ("rosenbrock", 201, 2.25),
        ("rastrigin", 14, 20.25 + 10.0625),
        ("step", 20.75, 0.5625),
    ],
)
def test_values_worked_by_hand(name, at_1_2_3, at_minus_half_and_quarter):
    assert value(name, [1, 2, 3]) == pytest.approx(at_1_2_3, rel=1e-15)
    assert value(name, [-0.5, 0.25]) == pytest.approx(at_minus_half_and_quarter, rel=1e-15)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_values_match_the_plain_formulas(name):
    rng = np.random.default_rng(0)
    for dim in 1, 2, 7, 80, 150:
        x = rng.uniform(-1, 1, dim) * rng.choice([1, FUNCTIONS[name].bound])
        assert value(name, x) == pytest.approx(FORMULAS[name](x.tolist()), rel=1e-12)


def test_expanded_schaffer_worked_by_hand():
    on_a_circle = 0.5 - 0.5 / (1 + 0.001 * math.pi**2) ** 2  # the sine is 0 at a radius of π
    assert value("expanded_schaffer", [math.pi, 0, 0]) == pytest.approx(2 * on_a_circle)
    assert value("expanded_schaffer", [0, 0]) == 0
    assert value("expanded_schaffer", [1e-150, 0]) / 1e-300 == pytest.approx(2 * 1.001)
    assert value("expanded_schaffer", [1e100, -1e100]) == pytest.approx(1)


@pytest.mark.parametrize("dim", [1, 2, 64, 150])
def test_the_rotation_is_the_q_of_a_gaussian_matrix(dim):
    q, r = np.linalg.qr(np.random.default_rng(dim).standard_normal((dim, dim)))
    rotation = random_rotation(np.random.default_rng(dim), dim)
    assert abs(rotation - q * np.sign(np.diag(r))).max() < 1e-11
    assert abs(rotation @ rotation.T - np.eye(dim)).max() < 1e-14


def test_the_rotation_has_the_same_digits_on_every_processor():
    """Plain Python rounds each step by IEEE's rules alone."""
    columns = np.random.default_rng(5).standard_normal((70, 70)).T.tolist()

    def dot(a, b):
        return reduce(operator.add, map(operator.mul, a, b))  # sum() compensates from Python 3.12

    for j in [*range(70)] * 2:
        for q in columns[:j]:
            overlap = dot(q, columns[j])
            columns[j] = [v - u * overlap for u, v in zip(q, columns[j], strict=True)]
        length = math.sqrt(dot(columns[j], columns[j]))
        columns[j] = [v / length for v in columns[j]]
    assert random_rotation(np.random.default_rng(5), 70).T.tolist() == columns


def test_rastrigin_keeps_its_digits_near_the_optimum():
    assert value("rastrigin", [1e-150]) / 1e-300 == pytest.approx(1 + 20 * math.pi**2)


@pytest.mark.parametrize("algorithm", COLONIES)
def test_costs_stay_accurate_all_the_way_down(algorithm):
    function = BenchmarkFunction.create("bent_cigar", 3)
    settings = SwarmSettings(swarm_size=10, iterations=20_000)
    deep = [p for p in search(function, algorithm, settings, 1).curve if 1e-300 < p.cost < 1e-200]
    found = search(function, algorithm, SwarmSettings(10, deep[-1].iteration), 1)
    exact = sum(Fraction(v) ** 2 * w for v, w in zip(found.x, (1, 10**6, 10**6), strict=True))
    assert deep[-1].cost / exact == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("dim", [154, 400])
def test_different_powers_may_overflow(algorithm, dim):
    assert value("different_powers", [100] * dim) == math.inf
    function = BenchmarkFunction.create("different_powers", dim)
    found = search(function, algorithm, SwarmSettings(swarm_size=20, iterations=100), 1)
    assert not any(math.isnan(point.cost) for point in found.curve)
    assert found.cost == value("different_powers", found.x)
    assert math.isfinite(found.cost) or dim > 154


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_one_dimension(algorithm, name):
    found = search(BenchmarkFunction.create(name, 1), algorithm, SwarmSettings(40, 200), 1)
    assert 0 <= found.cost < 1e-6


def test_shift_and_rotation_depend_on_the_seed_and_keep_the_minimum():
    first, again, other = (
        BenchmarkFunction.create("rastrigin", 6, shift=True, rotate=True, seed=s) for s in (1, 1, 2)
    )
    assert first.rotation @ first.rotation.T == pytest.approx(np.eye(6))
    assert (first.rotation == again.rotation).all()
    assert (first.shift != other.shift).all()
    assert value("rastrigin", first.shift, shift=True, rotate=True, seed=1) == 0


@pytest.mark.parametrize("name", ["rastrigin", "rosenbrock"])
@pytest.mark.parametrize(
    "settings",
    [
        SwarmSettings(14, 40, limit=3),
        SwarmSettings(evaluations=7001),
        SwarmSettings(14, 40, limit=3, rules="published"),
    ],
)
def test_threads_do_not_change_a_result(name, settings):
    function = BenchmarkFunction.create(name, 9, rotate=name == "rosenbrock")
    one, *more = (search(function, "pfdabc", settings, 1, threads) for threads in (1, 2, 3))
    assert all((one.x == found.x).all() and one.curve == found.curve for found in more)
