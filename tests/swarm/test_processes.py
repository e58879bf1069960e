"""PfdABC on a costly Python function. Sleeping makes one costly on any machine."""

import os
import signal
import threading
import time
from contextlib import suppress

import psutil
import pytest

import etvsched
from etvsched.compiled import processes, shared_arrays
from etvsched.experiment.resources import available_cores
from etvsched.swarm import processes as team

CALLER = os.getpid()


@pytest.fixture(autouse=True)
def short_trials_repay_processes(monkeypatch):
    monkeypatch.setattr(team, "_REPAYS_FORK", 0)
    monkeypatch.setattr(team, "_REPAYS_SPAWN", 0)
    before = set(psutil.Process().children())
    yield
    left = set(psutil.Process().children()) - before
    assert all("resource_tracker" in " ".join(child.cmdline()) for child in left)


def bowl(x):
    return float(((x - 1) ** 2).sum())


def minimize(f, threads=2, **options):
    options = {"swarm_size": 14, "evaluations": 401, "limit": 1, **options}
    return etvsched.minimize(f, [(-5, 5)] * 4, "pfdabc", threads=threads, **options)


def costly(in_a_member, caller=CALLER):
    def f(x):
        time.sleep(1e-4) if os.getpid() == caller else in_a_member()
        return float(((x - 1) ** 2).sum())

    return f


def sign_in(log):
    def write():
        with log.open("a") as file:
            print(os.getpid(), file=file)

    return write


def assert_same(found, alone):
    assert (found.curve, found.x.tolist()) == (alone.curve, alone.x.tolist())
    assert found.convergence_iteration == alone.convergence_iteration


pytestmark = pytest.mark.skipif(available_cores() < 2, reason="threads are capped by the cores")


@pytest.mark.parametrize(
    "options", [{}, {"rules": "published"}, {"evaluations": None, "iterations": 9}]
)
def test_two_processes_make_the_calls_of_one(tmp_path, options):
    found = minimize(costly(sign_in(tmp_path / "calls")), **options)
    assert_same(found, minimize(bowl, threads=1, **options))
    calls = (tmp_path / "calls").read_text().split()
    assert len(calls) == found.evaluations - 7  # the caller evaluates the initial swarm
    assert len(set(calls)) == 2


def test_spawned_processes_too(tmp_path, monkeypatch):
    for module in processes, shared_arrays:
        monkeypatch.setattr(module, "can_fork", lambda: False)
    assert_same(minimize(costly(sign_in(tmp_path / "calls"))), minimize(bowl, threads=1))
    assert len(set((tmp_path / "calls").read_text().split())) == 2

    lock = threading.Lock()  # cannot be pickled, so the function stays with its caller
    assert_same(minimize(costly(lambda: lock.locked())), minimize(bowl, threads=1))


def test_a_cheap_function_stays_with_its_caller():
    calls = []
    assert minimize(lambda x: calls.append(x) or 0.0, swarm_size=100).evaluations == len(calls)


class OddError(Exception):
    def __init__(self, a, b):  # which pickle cannot rebuild
        super().__init__(f"{a} and {b}")


@pytest.mark.parametrize("error", [ValueError("this and that"), OddError("this", "that")])
def test_an_exception_is_reported_with_its_place(error):
    def fail():
        raise error

    name = type(error).__name__
    with pytest.raises(
        etvsched.RunError, match=rf"{name}: this and that \(at x = .*test_processes.py line"
    ) as caught:
        minimize(costly(fail))
    assert type(caught.value.__cause__).__name__ == name


def test_a_killed_process_costs_only_time(tmp_path):
    def die_once():
        try:
            (tmp_path / "died").mkdir()
        except FileExistsError:
            return
        os.kill(os.getpid(), signal.SIGKILL)

    assert_same(minimize(costly(die_once)), minimize(bowl, threads=1))
    assert (tmp_path / "died").exists()


def test_a_function_that_always_kills_its_process_is_given_up():
    with pytest.raises(etvsched.RunError, match="died 3 times, last with exit code 7"):
        minimize(costly(lambda: os._exit(7)))


def test_ctrl_c_does_not_wait_for_a_call(tmp_path):
    def interrupt_and_hang():
        with suppress(FileExistsError):
            (tmp_path / "interrupted").mkdir()
            time.sleep(0.2)  # until both have started
            os.kill(CALLER, signal.SIGINT)
        time.sleep(600)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            minimize(costly(interrupt_and_hang))
    finally:
        signal.signal(signal.SIGINT, before)
