"""The contract between etvsched and a user's algorithm, through `minimize`."""

import pickle
import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import etvsched

BOX = [(-5, 5), (0, 1), (2, 9)]


def sphere(x):
    return float((x * x).sum())


def in_batches_of(size):
    def optimise(cost, lower, upper, evaluations, seed):
        rng = np.random.default_rng(seed)
        while True:
            cost(rng.uniform(lower, upper, size))

    return optimise


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(1, 300), st.sampled_from([3, (1, 3), (7, 3), (500, 3)]), st.integers(4, 21))
def test_budget_best_point_and_curve_equal_a_plain_log(budget, size, swarm_size):
    log = []

    def logged(x):
        log.append(x.copy())
        return sphere(x)

    best = etvsched.minimize(
        logged, BOX, in_batches_of(size), evaluations=budget, swarm_size=swarm_size
    )
    costs = [sphere(x) for x in log]
    assert best.evaluations == len(log) == budget
    assert best.cost == min(costs) and (best.x == log[np.argmin(costs)]).all()
    assert [point.cost for point in best.curve] == [min(costs[:n]) for _, n, _ in best.curve]
    assert best.curve[-1] == (best.iterations, budget, best.cost)


def test_without_a_budget_it_gets_abcs():
    abc = etvsched.minimize(sphere, BOX, "abc", iterations=9, swarm_size=11)
    own = etvsched.minimize(sphere, BOX, in_batches_of(3), iterations=9, swarm_size=11)
    assert own.evaluations == abc.evaluations == 95
    assert [point[:2] for point in own.curve] == [point[:2] for point in abc.curve]


def test_what_cost_gives_and_an_early_return():
    seen = []

    def optimise(cost, lower, upper, evaluations, seed):
        seen.extend([cost([1, 0, 2]), cost([[3, 0, 4], [0, 1, 2]]), cost(np.empty((0, 3)))])
        seen.extend([evaluations, seed, lower.tolist(), upper.tolist()])
        lower[:] = 100  # its own copy
        cost([0, 0, 2])
        return "ignored"

    best = etvsched.minimize(sphere, BOX, optimise, seed=8, evaluations=50)
    assert type(seen[0]) is float and seen[0] == 5
    assert seen[1].tolist() == [25, 5] and seen[2].shape == (0,)
    assert seen[3:] == [50, 8, [-5, 0, 2], [5, 1, 9]]
    assert (best.evaluations, best.cost, best.x.tolist()) == (4, 4, [0, 0, 2])


def test_a_point_outside_the_bounds_costs_an_evaluation_and_is_infinite():
    seen, evaluated = [], []

    def optimise(cost, *_):
        seen.extend(cost([[0, 0, 0], [1, 1, 3], [np.nan, 0, 2], [0, 0, np.nextafter(2, 0)]]))

    best = etvsched.minimize(lambda x: evaluated.append(x) or sphere(x), BOX, optimise)
    assert seen == [np.inf, 11, np.inf, np.inf] and len(evaluated) == 1
    assert (best.cost, best.evaluations, best.outside) == (11, 4, 3)


@pytest.mark.parametrize(
    ("optimise", "phrase"),
    [
        (lambda cost, *_: cost([0, 0, 0]), "no point within the bounds"),
        (lambda cost, *_: None, "never called cost"),
        (
            lambda cost, *_: cost([1, 2]),
            "shape (3,), or points of shape (n, 3), but got shape (2,)",
        ),
        (lambda cost, *_: cost(np.ones((3, 5))), "got shape (3, 5)"),
        (lambda cost, *_: cost(np.ones((1, 1, 3))), "got shape (1, 1, 3)"),
        (lambda cost, *_: cost([[1, 1, 3], [1]]), "an array of numbers"),
        (lambda cost, *_: np.linalg.inv(np.zeros((2, 2))), "LinAlgError"),
        (lambda cost, *_: __import__("sys").exit(0), "SystemExit"),
        (lambda cost, *_: pickle.dumps(cost), "another process"),
    ],
)
def test_a_mistake_is_named_with_the_users_line(optimise, phrase):
    with pytest.raises(etvsched.RunError, match=re.escape(phrase)) as caught:
        etvsched.minimize(sphere, BOX, optimise)
    assert str(caught.value).endswith(f"{__file__} line {optimise.__code__.co_firstlineno}")


def test_a_wrong_signature_is_bad_input():
    with pytest.raises(etvsched.InputError, match=r"must take \(cost, .*test_cost.py line"):
        etvsched.minimize(sphere, BOX, lambda cost, bounds: None)


def swallows_everything(cost, lower, *_):
    while True:
        try:
            try:
                cost(lower)
            except:  # noqa: E722
                continue
        except:  # noqa: E722
            continue


def test_a_loop_that_swallows_every_exception_ends():
    assert etvsched.minimize(sphere, BOX, swallows_everything, evaluations=9).evaluations == 9
    assert sys.exception() is None


def test_the_objectives_failure_is_not_swallowed():
    with pytest.raises(etvsched.RunError, match="the objective raised ZeroDivisionError"):
        etvsched.minimize(lambda x: 1 / 0, BOX, swallows_everything)


def test_calls_from_threads_are_all_counted():
    def optimise(cost, lower, upper, evaluations, seed):
        with ThreadPoolExecutor(3) as threads:
            while True:
                list(threads.map(cost, np.linspace(lower, upper, 40)))

    best = etvsched.minimize(sphere, BOX, optimise, evaluations=130)
    assert best.evaluations == 130 and best.cost == sphere(best.x)


def test_the_global_generators_follow_the_seed_and_are_put_back():
    def optimise(cost, *_):
        cost([random.random(), np.random.rand(), 2])

    before = random.getstate(), np.random.get_state()[1].tolist()
    a, b, c = (etvsched.minimize(sphere, BOX, optimise, seed).x for seed in (1, 1, 2**40 + 2))
    assert (a == b).all() and (a[:2] != c[:2]).all()
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
