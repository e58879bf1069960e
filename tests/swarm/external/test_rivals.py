"""jSO, L-SHADE and CMA-ES."""

import sys

import numpy as np
import pytest

import etvsched
from etvsched.algorithms import RIVALS
from etvsched.swarm.external.suite_function import SuiteFunction
from tests.support import PAPER

every_rival = pytest.mark.parametrize("algorithm", RIVALS)


@every_rival
@pytest.mark.parametrize("budget", [1, 5, 501, 3001])
@pytest.mark.parametrize("bounds", [[(-1, 2)], [(3, 3)], [(-5, 5), (1, 1), (1e3, 1e4)]])
def test_budgets_are_exact_within_any_bounds(algorithm, budget, bounds):
    log = []
    best = etvsched.minimize(
        lambda x: log.append(x) or x @ x, bounds, algorithm, evaluations=budget
    )
    low, high = np.transpose(bounds)
    assert best.evaluations == budget == len(log) and ((low <= log) & (log <= high)).all()


@every_rival
@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_flat_or_undefined_function_uses_its_budget(algorithm, value):
    best = etvsched.minimize(lambda x: value, [(0, 1)] * 3, algorithm, evaluations=900)
    assert best.evaluations == 900


@every_rival
def test_it_solves_rosenbrock_and_follows_its_seed(algorithm):
    def rosenbrock(x):
        return 100 * (x[0] ** 2 - x[1]) ** 2 + (x[0] - 1) ** 2

    a, b, c = (
        etvsched.minimize(rosenbrock, [(-5, 5)] * 2, algorithm, seed, evaluations=4000)
        for seed in (0, 0, 1)
    )
    assert a.x == pytest.approx([1, 1], abs=1e-4)
    assert a.curve == b.curve != c.curve


@every_rival
@pytest.mark.parametrize(
    ("raised", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError, etvsched.RunError)]
)
def test_an_exception_passes_through_the_library(algorithm, raised, seen):
    def fails(x):
        raise raised

    with pytest.raises(seen):
        etvsched.minimize(fails, [(0, 1)] * 2, algorithm)


def test_without_the_extra_a_message_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "minionpy", None)
    message = cli("run", PAPER, "--algorithms", "abc,jso", code=2).stderr
    assert "jso needs the research extra" in message and "[research]" in message


def evaluations_to_solve(algorithm, number, budget, spoil=lambda x: 0.0):
    """On a function of BBOB at D = 10; infinite if the budget is too small."""
    function = SuiteFunction("bbob", number, 10)
    best = etvsched.minimize(
        lambda x: function(x) + spoil(x), [(-5, 5)] * 10, algorithm, evaluations=budget
    )
    return next((point.evaluations for point in best.curve if point.cost == 0), np.inf)


def test_cmaes_restarts_on_the_plateaus_of_the_step_ellipsoid():
    assert evaluations_to_solve("cmaes", 7, 30_000) < np.inf


@pytest.mark.parametrize("algorithm", ["jso", "lshade"])
def test_an_optimum_on_the_bounds_is_approached_and_not_redrawn(algorithm):
    assert evaluations_to_solve(algorithm, 5, 40_000) < 30_000


@pytest.mark.parametrize("algorithm", ["jso", "lshade"])
def test_an_infinite_cost_does_not_spoil_the_memories(algorithm):
    def wall(x):
        return np.inf if x[0] + x[1] > 3 else 0.0

    assert evaluations_to_solve(algorithm, 10, 50_000, wall) < np.inf
