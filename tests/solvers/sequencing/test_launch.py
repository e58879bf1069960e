import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from etvsched.compiled import launch
from etvsched.compiled.compile_mode import CompileMode, compile_mode
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.sequencing.bounds.assignment import assign, estimate_prices
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.costs.best_modes import evaluate_order
from tests.support import ROOT, random_scenario, to_problem


def answers(problem):
    arcs, order = fold(problem), legal_order(problem, np.arange(problem.size)[::-1])
    duals, successor = assign(arcs, estimate_prices(arcs, NEVER), NEVER)
    return [*arcs, order, *duals, successor, *evaluate_order(problem, order)]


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


class TimedKernel:
    """On a clock of its own, it takes 30 s to compile, 1 s to run, and 8 s as plain Python."""

    def __init__(self):
        self.now, self.dispatcher, self.typeof_pyval = 0.0, self, type

    def compile(self, _):
        self.now += 30

    def __call__(self):
        if compile_mode.get() is CompileMode.PLAIN_PYTHON:
            return self.py_func()
        self.now += 1

    def py_func(self):
        self.now += 8


def test_plain_and_compiled_runs_count_against_the_time_limit_but_compiling_does_not(monkeypatch):
    kernel = TimedKernel()
    monkeypatch.setattr(launch, "_process", launch._Process())
    monkeypatch.setattr(launch, "time", SimpleNamespace(monotonic=lambda: kernel.now))
    deadline = Deadline(9)
    launch.launch(kernel, 1)
    assert (deadline.elapsed, deadline.passed) == (8, False)
    launch.launch(kernel, 1)  # it has had its time as plain Python
    assert (kernel.now, deadline.elapsed, deadline.passed) == (39, 9, True)


def test_the_papers_tasks_are_solved_without_numba():
    script = """
import sys
from etvsched.compiled import launch
from etvsched.compiled.compile_mode import CompileMode, compile_mode
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.support import to_problem
from tests.support import paper_scenario
launch._MOST_PLAIN_SECONDS = 1e9  # however busy the machine
assert solve(to_problem(paper_scenario()), Stopping(600)).proof.optimal
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
