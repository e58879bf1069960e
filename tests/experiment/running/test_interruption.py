"""Real processes, real signals."""

import os
import signal
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

from etvsched.cli import app
from tests.support import PAPER, results_in, stored_trials, wait_for

# Two workers at most, so that the batch is still under way when the signal comes.
BATCH = "run", PAPER, "--algorithms", "fdabc", "--runs", 16, "--workers", 2, "--no-plots"
BATCH += "--time-limit", 0  # no test here needs the proof
ENDLESS = *BATCH, "--iterations", 10**9
OUT = "--out", "out"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """The results of the batch when nothing stops it."""
    out = tmp_path_factory.mktemp("unbroken")
    done = CliRunner().invoke(app, list(map(str, [*BATCH, "--out", out])), catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return results_in(out)


def busy_workers(process):
    return [child for child in process.children() if child.cpu_times().user > 0.5]


def have_ended(workers):
    try:
        return all(w.status() == psutil.STATUS_ZOMBIE for w in workers if w.is_running())
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_stopped_batch_resumes_to_the_same_results(cli, spawn, unbroken, number, code):
    process = spawn(*BATCH, *OUT, start_new_session=True)
    wait_for(lambda: stored_trials("out") >= 3)
    os.killpg(process.pid, number)  # as a terminal does
    errors = process.communicate()[1]
    assert (process.returncode, "Traceback" in errors) == (code, False)
    kept = stored_trials("out")
    assert kept < 17
    assert f"{kept} of 17 trials" in cli(*BATCH, *OUT).stderr
    assert results_in("out") == unbroken


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_its_parent_even_inside_an_endless_trial(spawn, number):
    process = spawn(*ENDLESS, *OUT)
    wait_for(lambda: stored_trials(process.cwd() + "/out") and busy_workers(process))
    workers = process.children()
    process.send_signal(number)
    process.communicate(timeout=20)
    assert wait_for(lambda: have_ended(workers), seconds=20)


def test_the_trial_of_a_killed_worker_is_tried_again(spawn, unbroken, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    process = spawn(*BATCH, *OUT)
    wait_for(lambda: stored_trials("out") >= 3)
    process.children()[0].kill()
    process.communicate(timeout=120)
    assert process.returncode == 0
    assert results_in("out") == unbroken


def test_a_trial_that_always_kills_its_worker_is_reported(spawn, tmp_path):
    (tmp_path / "fatal.py").write_text("import os\ndef f(x): os.kill(os.getpid(), 9)\n")
    process = spawn("bench", "cec", "--dim", 2, "--objective", "fatal:f", "--bounds", 0, 1)
    errors = process.communicate(timeout=180)[1]
    assert process.returncode == 1
    assert "its worker died 3 times, last with signal 9" in errors


def test_a_second_command_on_the_folder_is_refused(cli, spawn):
    first = spawn(*ENDLESS, *OUT)
    wait_for(lambda: stored_trials("out"))
    before = Path("out/manifest.json").read_bytes()
    assert "another etvsched command is using out" in cli(*BATCH, *OUT, code=2).stderr
    assert (first.poll(), Path("out/manifest.json").read_bytes()) == (None, before)
