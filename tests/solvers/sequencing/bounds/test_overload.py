from itertools import permutations

import numpy as np
import pytest

from etvsched.model.proof import Overload
from etvsched.solvers.sequencing.bounds.overload import overloading


def least_tardiness(release, due, work, vehicles):
    """Some list, each job on the vehicle that is free first, is optimal."""
    best = np.inf
    for order in permutations(range(len(work))):
        free, late = [0.0] * vehicles, 0.0
        for job in order:
            first = free.index(min(free))
            free[first] = max(free[first], release[job]) + work[job]
            late += max(0.0, free[first] - due[job])
        best = min(best, late)
    return best


def test_two_overloads_by_hand():
    release = np.array([0, 0, 0, 100, 100, 0.0])
    due = np.array([20, 20, 20, 110, 110, np.inf])
    work = np.array([10, 10, 10, 6, 8, 50.0])
    found = overloading(release, due, work)
    assert found.least_tardiness == pytest.approx(10 + 4)
    assert found.overloads == [Overload(0, 20, 30), Overload(100, 110, 14)]
    assert overloading(release, due, work, vehicles=2) == (0, [])


def test_no_deadline_gives_no_lateness():
    assert overloading(np.zeros(2), np.full(2, np.inf), np.ones(2)) == (0, [])


@pytest.mark.parametrize("vehicles", [1, 2])
def test_the_bound_holds_and_is_close(vehicles):
    bounds = optima = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        release, work = rng.uniform(0, 30, 6), rng.uniform(1, 20, 6) * vehicles
        due = release + rng.uniform(-5, 40, 6)
        found = overloading(release, due, work, vehicles)
        optimum = least_tardiness(release, due, work, vehicles)
        assert found.least_tardiness <= optimum + 1e-9
        for begin, end, needed in found.overloads:
            assert needed == pytest.approx(work[(release >= begin) & (due <= end)].sum())
            assert needed > vehicles * (end - begin)
        bounds, optima = bounds + found.least_tardiness, optima + optimum
    assert bounds > 0.55 * optima
