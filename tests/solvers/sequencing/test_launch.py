import subprocess
import sys

import numpy as np
import pytest

from etvsched.compiled import launch
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.costs.best_modes import best_route
from etvsched.solvers.sequencing.formulation import to_problem
from tests.support import ROOT, random_scenario


def answers(problem):
    arcs, order = fold(problem), legal_order(problem, np.arange(problem.size)[::-1])
    prices, successor = assign(arcs, estimate_prices(arcs, NEVER), NEVER)
    return [*arcs, order, *prices, successor, *best_route(problem, order)]


@pytest.mark.parametrize("timed", [False, True])
def test_plain_and_compiled_kernels_agree_to_the_bit(timed, monkeypatch):
    for seed in range(10):
        problem = to_problem(random_scenario(seed, 12, timed))
        monkeypatch.setattr(launch, "_process", process := launch._Process())
        monkeypatch.setattr(launch, "_MOST_PLAIN_SECONDS", np.inf)
        plain = answers(problem)
        assert not process.loaded
        process.plain_seconds.clear()
        with launch.always_compiled():
            np.testing.assert_equal(answers(problem), plain)
        assert not any(process.plain_seconds.values())


def test_the_time_of_loading_is_not_charged(monkeypatch):
    monkeypatch.setattr(launch, "_process", process := launch._Process())
    monkeypatch.setattr(launch.time, "monotonic", iter([0.0, 30.0]).__next__)
    deadline = Deadline(10)
    process.loading_seconds += 29
    assert deadline.elapsed == 1


def test_the_papers_tasks_are_solved_without_numba():
    script = """
import sys
from etvsched.compiled import launch
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.sequencing.formulation import to_problem
from tests.support import paper_scenario
launch._MOST_PLAIN_SECONDS = 1e9  # however busy the machine
assert solve(to_problem(paper_scenario()), 600).optimal
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
