"""A real dask scheduler and real workers, on loopback only."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading

import pytest

from tests.experiment.running import stateful
from tests.support import PAPER, ROOT, results_in, stored_trials, wait_for

BATCH = "run", PAPER, "--algorithms", "fdabc,pso", "--runs", 12, "--iterations", 400, "--no-plots"
BATCH += "--time-limit", 0  # no test here needs the proof
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
SILENT = {"module": "dask", "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture
def scheduler_process(spawn, tmp_path):
    file = tmp_path / "scheduler.json"
    return spawn("scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file, **SILENT)


@pytest.fixture
def scheduler(scheduler_process, tmp_path):
    file = tmp_path / "scheduler.json"
    wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return json.loads(file.read_text())["address"]


@pytest.fixture
def start_workers(spawn, scheduler, tmp_path):
    from distributed import Client

    def start(count, **options):
        elsewhere = tmp_path / "worker"  # they see none of the command's files
        elsewhere.mkdir()
        flags = *LOOPBACK, "--nthreads", 1, "--no-nanny", "--local-directory", elsewhere
        options = {"cwd": elsewhere, **SILENT, **options}
        workers = [spawn("worker", scheduler, *flags, **options) for _ in range(count)]
        with Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
        return workers

    return start


def test_results_equal_the_pools_though_a_worker_is_killed(cli, spawn, scheduler, start_workers):
    cli(*BATCH, "--out", "local")
    workers = start_workers(2)
    process = spawn(*BATCH, "--out", "remote", "--scheduler", scheduler)
    wait_for(lambda: stored_trials("remote") >= 4)
    workers[0].kill()
    assert stored_trials("remote") < 25
    errors = process.communicate(timeout=180)[1]
    assert process.returncode == 0, errors
    assert results_in("remote") == results_in("local")


def test_disturbed_runs_equal_the_pools(ask, scheduler, start_workers):
    start_workers(1)
    shift = "simulate", ROOT / "configs/shift.yaml", "--set", "disturbances.handling=0.3"
    flags = "--policies", "fifo,plan", "--runs", 3, "--time-limit", 0, "--no-plots"
    remote = ask(*shift, *flags, "--out", "remote", "--scheduler", scheduler)
    assert remote == ask(*shift, *flags, "--route", "remote/schedule_plan.csv", "--out", "local")


def test_a_users_function_travels_to_the_workers(spawn, scheduler, start_workers, tmp_path):
    (tmp_path / "mine.py").write_text("def f(x): return abs(x).sum()\n")
    start_workers(1)
    bench = "bench", "cec", "--dim", 2, "--objective", "mine:f", "--bounds", -1, 1, "--no-plots"
    for out, *executor in ["local"], ["remote", "--scheduler", scheduler]:
        process = spawn(*bench, "--runs", 2, "--iterations", 3, "--out", out, *executor)
        assert process.wait() == 0, process.stderr.read()
    assert results_in(tmp_path / "remote") == results_in(tmp_path / "local")


def test_a_users_algorithm_a_rival_and_a_suite_travel(spawn, scheduler, start_workers, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import functools, numpy as np\n"
        "def guess(cost, low, high, *_, n): cost(np.random.uniform(low, high, (n, len(low))))\n"
        "tuned = functools.partial(guess, n=50)\n"
    )
    start_workers(1)
    bench = "bench", "cec", "--suite", "cec2022", "--functions", "f1,f9", "--evaluations", 300
    bench += "--algorithms", "mine:tuned,jso", "--runs", 2, "--no-plots"
    for out, *executor in ["local"], ["remote", "--scheduler", scheduler]:
        process = spawn(*bench, "--out", out, *executor)
        assert process.wait() == 0, process.stderr.read()
    assert results_in(tmp_path / "remote") == results_in(tmp_path / "local")


def test_a_users_state_and_generators_are_as_on_the_pool(spawn, scheduler, start_workers, tmp_path):
    stateful.write_modules(tmp_path)
    start_workers(1)
    names = stateful.algorithms("of_helper", "imported", "in_library")
    bench = *stateful.BENCH, "--objective", "mine:noisy", "--bounds", 0, 1, "--runs", 2, *names
    for out, *executor in ["local"], ["remote", "--scheduler", scheduler]:
        process = spawn(*bench, "--out", out, *executor)
        assert process.wait() == 0, process.stderr.read()
    assert results_in(tmp_path / "remote") == results_in(tmp_path / "local")


def test_a_worker_with_other_solver_code_is_refused(spawn, scheduler, start_workers, tmp_path):
    other = tmp_path / "other/etvsched"
    shutil.copytree(ROOT / "etvsched", other, ignore=shutil.ignore_patterns("__pycache__"))
    with (other / "swarm/pso.py").open("a") as source:
        source.write("# changed\n")
    start_workers(1, env={**os.environ, "PYTHONPATH": str(other.parent)})
    process = spawn(*BATCH, "--scheduler", scheduler)
    assert "other solver code" in process.communicate(timeout=120)[1]
    assert (process.returncode, (tmp_path / "results").exists()) == (1, False)


def test_a_worker_on_another_python_is_refused(cli, scheduler, start_workers, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import platform\nplatform.python_version = lambda: '3.99.1'\n"
    )
    start_workers(1, env={**os.environ, "PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"})
    errors = cli(*BATCH, "--scheduler", scheduler, code=1).stderr
    assert "another version of Python: tcp://127.0.0.1:" in errors
    assert "has 3.99.1" in errors
    assert "Use Python {}.{} on every machine".format(*sys.version_info) in errors
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("fate", "cause"), [(signal.SIGSTOP, "has not answered for 3 s"), (signal.SIGKILL, "")]
)
def test_a_scheduler_that_fails_in_mid_batch_is_given_up(
    cli, monkeypatch, scheduler_process, scheduler, start_workers, fate, cause
):
    def strike():
        wait_for(lambda: stored_trials("out") >= 2)
        monkeypatch.setattr("etvsched.experiment.running.dask_client.SILENCE_SECONDS", 3)
        scheduler_process.send_signal(fate)

    start_workers(1)
    threading.Thread(target=strike, daemon=True).start()
    long = *BATCH, "--runs", 200, "--out", "out"
    errors = cli(*long, "--scheduler", scheduler, code=1).stderr
    assert f"lost the dask scheduler at {scheduler}" in errors
    assert cause in errors
    assert 2 <= stored_trials("out") < 401


def test_an_unreachable_scheduler_fails_clearly(spawn):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and never listening
        process = spawn(*BATCH, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in errors) == (1, False)
    assert "cannot reach the dask scheduler" in errors
