import os
import subprocess
import sys
import threading

import pytest

from etvsched.compiled import processes
from etvsched.compiled.processes import Worker
from tests.support import ROOT

UNGUARDED_SCRIPT = """
from etvsched.compiled import processes

print("the script runs")
processes.can_fork = lambda: False
offset = 40
worker = processes.Worker(lambda connection, more: connection.send(offset + more), 2)
print(worker.connection.recv())
worker.end()
"""


def test_a_spawned_worker_does_not_run_the_script_again(tmp_path):
    (tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    env = {**os.environ, "PYTHONPATH": str(ROOT)}
    command = sys.executable, tmp_path / "script.py"
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("the script runs\n42\n", "")


ORPHANING_SCRIPT = """
import os, time
from etvsched.compiled import processes

def serve(connection):
    connection.send("started")
    time.sleep(60)
    print("outlived its parent", flush=True)

processes.can_fork = lambda: {fork} and hasattr(os, "fork")
workers = [processes.Worker(serve) for _ in range(2)]
print(*(worker.connection.recv() for worker in workers), flush=True)
os._exit(0)
"""


@pytest.mark.parametrize("fork", [True, False])
def test_workers_end_when_their_parent_dies(fork):
    command = sys.executable, "-c", ORPHANING_SCRIPT.format(fork=fork)
    # The workers hold stderr open, so this returns only once they have ended.
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("started started\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere nothing is forked")
def test_what_cannot_be_pickled_is_forked_after_all(monkeypatch):
    monkeypatch.setattr(processes, "can_fork", lambda: False)
    worker = Worker(lambda connection, lock: connection.send(lock.locked()), threading.Lock())
    assert worker.connection.recv() is False
    worker.end()
