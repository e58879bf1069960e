"""Trials of a user's code share neither state nor random numbers."""

import json
import sys
from pathlib import Path

import pytest

from tests.experiment.running.stateful import BENCH, COUNTING, DRAWING, algorithms, write_modules

STEP = *BENCH, "--functions", "step", "--runs", 3


@pytest.fixture(autouse=True)
def modules(cli, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    write_modules()
    yield
    for name in "mine", "helpers":
        sys.modules.pop(name, None)


def results(data):
    return [trial["result"] for trial in data["trials"]]


def test_every_kind_of_generator_follows_the_trials_seed(ask):
    flags = *STEP, *algorithms(*DRAWING, "of_c")
    one = results(ask(*flags, "--workers", 1, "--out", "one"))
    assert len(set(one)) == len(one) == 24
    del sys.modules["mine"], sys.modules["helpers"]  # new generators, as in another command
    assert results(ask(*flags, "--workers", 2, "--out", "two")) == one


def test_no_kind_of_state_reaches_the_next_trial(cli):
    ran = cli(*STEP, *algorithms(*COUNTING), "--workers", 1, "--json")
    assert [trial["evaluations"] for trial in json.loads(ran.stdout)["trials"]] == [1] * 15
    assert "Some trials of mine:in_class are identical" in ran.stderr


def test_a_noisy_objective_with_state_repeats_on_any_cores(cli):
    flags = *BENCH, "--objective", "mine:noisy", "--bounds", 0, 1, "--runs", 2, "--json"
    flags += "--algorithms", "pso,pfdabc"
    one = cli(*flags, "--workers", 1, "--threads", 2, "--out", "one")
    found = results(json.loads(one.stdout))
    assert len(set(found)) == 4 and max(found) < 3  # each trial's first call has a total of 1
    assert results(json.loads(cli(*flags, "--workers", 2, "--out", "two").stdout)) == found


def test_a_spawned_process_gives_the_trials_of_a_forked_one(cli, ask, monkeypatch):
    flags = *BENCH, "--functions", "step", "--runs", 1, *algorithms("imported", "of_helper")
    forked = results(ask(*flags, "--out", "forked"))
    for module in "compiled.processes", "experiment.running.isolation":
        monkeypatch.setattr(f"etvsched.{module}.can_fork", lambda: False)
    assert results(ask(*flags, "--out", "spawned")) == forked
    Path("mine.py").write_text("def f(*_):\n    1 / 0")
    assert "mine.py line 2" in cli(*flags, *algorithms("f"), code=1).stderr


@pytest.mark.parametrize(
    ("body", "phrase"),
    [
        ("raise KeyError(1) from OSError('disk')", "raised KeyError: 1; caused by OSError: disk"),
        ("raise ExceptionGroup('both', [OSError('a'), KeyError(2)])", "OSError: a; caused by KeyE"),
        ("raise BaseExceptionGroup('gone', [SystemExit(4)])", "caused by SystemExit: 4"),
        ("try: cost([[1, 2]])\n except ValueError: raise OSError from None", "shape (1, 2)"),
        ("try: cost([[1, 2]])\n except ValueError: pass", "shape (1, 2)"),
        ("import os; os._exit(7)", "died 3 times, last with exit code 7"),
    ],
)
def test_a_failure_shows_its_causes(cli, body, phrase):
    Path("mine.py").write_text(f"def f(cost, *_):\n {body}")
    assert phrase in cli(*STEP, *algorithms("f"), code=1).stderr


def test_an_objectives_failure_shows_its_cause(cli):
    Path("mine.py").write_text("def f(x): raise KeyError(1) from OSError('disk')")
    message = cli(*BENCH, "--objective", "mine:f", "--bounds", 0, 1, code=1).stderr
    assert "KeyError: 1; caused by OSError: disk" in message


def test_standard_output_holds_only_the_json_whatever_the_module_prints(spawn):
    Path("mine.py").write_text(
        "import atexit, ctypes, os, sys\n"
        "libc, log = ctypes.CDLL(None), open('log', 'a')\n"
        "libc.puts(b'C at import'); os.system('echo a child')\n"
        "atexit.register(print, 'Python at exit'); atexit.register(libc.puts, b'C at exit')\n"
        "def f(cost, low, *_): libc.puts(b'C in a trial'); log.write('.'); cost(low)\n"
    )
    output, errors = spawn(*STEP, *algorithms("f"), "--json").communicate()
    assert len(json.loads(output)["trials"]) == 3, errors
    for line in "C at import", "a child", "Python at exit", "C at exit":
        assert errors.count(line) == 1
    assert errors.count("C in a trial") == 3 and Path("log").read_text() == "..."
