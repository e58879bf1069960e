"""`solver.seconds`. A made-up clock, which the objective moves, keeps these tests exact."""

import time

import numpy as np
import pytest

import etvsched
from etvsched.algorithms import BUILT_IN, RIVALS
from tests.support import PAPER, ROOT, read_csv


def endless(cost, lower, upper, evaluations, seed):
    while True:
        cost(np.random.uniform(lower, upper, (1000, len(lower))))


@pytest.fixture
def calls(monkeypatch):
    """Each entry takes a millisecond."""
    made = []
    monkeypatch.setattr(time, "perf_counter", lambda: len(made) / 1024)
    return made


@pytest.mark.parametrize("algorithm", ["pso", "abc", "fdabc", "pfdabc", *RIVALS, endless])
@pytest.mark.parametrize("evaluations", [8, 3000])
def test_a_trial_ends_on_time_and_records_its_evaluations(calls, algorithm, evaluations):
    def sphere(x):
        calls.append(x @ x)
        return calls[-1]

    best = etvsched.minimize(
        sphere, [(-5, 5)] * 3, algorithm, seconds=evaluations / 1024, threads=2
    )
    assert evaluations <= best.evaluations == len(calls) <= evaluations + 4
    assert best.cost == min(calls) == best.x @ best.x
    _, used, costs = np.transpose(best.curve)
    assert (np.diff(used) >= 0).all() and (np.diff(costs) <= 0).all()


def test_jso_fits_its_shrinking_population_to_the_time(calls):
    def sphere(x):
        calls.append(1)
        return x @ x

    timed = etvsched.minimize(sphere, [(-5, 5)] * 5, "jso", seconds=10_000 / 1024)
    assert timed.cost < 1e-20  # cut off with its full population, it ends near 1e-9


def test_run_gives_each_trial_its_time_and_says_that_it_does_not_repeat(cli):
    flags = "--set", "solver.seconds=0.05", "--runs", 1, "--no-plots", "--out", "out"
    text = cli("run", PAPER, *flags, "--algorithms", ",".join(BUILT_IN)).stdout
    trials = read_csv("out/trials.csv")
    assert [row["algorithm"] for row in trials] == list(BUILT_IN)
    assert all(float(row["seconds"]) > 0.048 and int(row["evaluations"]) >= 100 for row in trials)
    assert "do not repeat exactly" in text and "equal iterations" not in text
    assert "printed" not in text


def test_it_replaces_the_budget_of_a_suite_and_of_a_plan(ask):
    flags = "--set", "solver.seconds=0.001", "--algorithms", "abc", "--no-plots"
    suite = "--suite", "cec2020", "--dim", 20, "--functions", "f1", "--runs", 1
    assert ask("bench", "cec", *suite, *flags)["trials"][0]["evaluations"] < 10_000_000
    assert ask("simulate", ROOT / "configs/xinzheng.yaml", *flags)["summary"]


@pytest.mark.parametrize("other", ["evaluations", "iterations"])
def test_two_budgets_are_refused(cli, other):
    message = cli("run", PAPER, "--set", "solver.seconds=1", f"--{other}", 9, code=2).stderr
    assert f"seconds and {other} are two budgets; leave one out" in message
    with pytest.raises(etvsched.InputError, match="two budgets"):
        etvsched.minimize(sum, [(0, 1)], seconds=1, **{other: 9})
