from types import SimpleNamespace

import pytest

from etvsched.experiment.running.trial_queue import TrialQueue
from etvsched.experiment.store.record import EXACT, Trial
from tests.support import results_in

SUM_OF_SQUARES = """
import numba

@numba.njit(parallel={parallel})
def f(x):
    total = 0.0
    for k in numba.prange(len(x)):
        total += round(x[k] * x[k])  # whole numbers, so that the order of the sum is no matter
    return total
"""


def test_the_largest_problem_the_solver_and_the_longest_trials_lead():
    trials = {}
    for name, size in ("small", 5), ("large", 50):
        case = SimpleNamespace(problem_key=name, problem=SimpleNamespace(size=size))
        trials |= {Trial(name, kind, run): case for kind in ("quick", "slow") for run in (1, 2)}
        trials[Trial(name, EXACT, 1)] = case
    queue, order = TrialQueue(trials), []
    while queue:
        order.append(trial := queue.take())
        seconds = 9 if trial.algorithm == "slow" else 1
        queue.learn(SimpleNamespace(algorithm=trial.algorithm, seconds=seconds))
    assert sorted(order) == sorted(trials)
    assert order[0] == Trial("large", EXACT, 1)
    assert [trial.algorithm for trial in order[:5]] == [EXACT, "quick", "slow", "slow", "quick"]
    assert [trial.algorithm for trial in order[5:]] == [EXACT, "slow", "slow", "quick", "quick"]


@pytest.mark.parametrize("threads", [(), ("--workers", 1, "--threads", 2)], ids=["pool", "team"])
def test_an_objective_may_use_numbas_own_threads(cli, spawn, tmp_path, threads):
    bench = "bench", "cec", "--dim", 4, "--bounds", -9, 9, "--algorithms", "pfdabc", "--no-plots"
    small = "--runs", 2, "--iterations", 2, "--set", "solver.swarm_size=6", *threads
    for name in "serial", "parallel":
        (tmp_path / name).mkdir()
        (tmp_path / name / "mine.py").write_text(SUM_OF_SQUARES.format(parallel=name == "parallel"))
        process = spawn(
            *bench, *small, "--objective", "mine:f", "--out", "out", cwd=tmp_path / name
        )
        errors = process.communicate()[1]
        assert process.returncode == 0, errors
    assert results_in("parallel/out") == results_in("serial/out")
