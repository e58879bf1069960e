"""Trials on dask.distributed. Cases and records travel over the network, so no disk is shared."""

import pickle
import platform
import threading
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, cast

from etvsched.errors import RunError
from etvsched.experiment.cases.case import Case
from etvsched.experiment.cases.function import FunctionProblem
from etvsched.experiment.fingerprint import solver_code
from etvsched.experiment.resources import available_cores
from etvsched.experiment.running.attempt import MOST_ATTEMPTS, attempt, failure, repeated_death
from etvsched.experiment.running.dask_client import DaskClient
from etvsched.experiment.running.isolation import pickled_case, start_isolated
from etvsched.experiment.running.trial_queue import TrialQueue
from etvsched.experiment.store.record import Record, Trial
from etvsched.wording import some

WAIT_FOR_WORKERS_SECONDS = 60
_POLL_SECONDS = 0.05
_IN_FLIGHT = 2000  # trials known to the scheduler at one time
_STARTING = threading.Lock()  # starting a process swaps the main module for a moment


@contextmanager
def connect(address: str, notify: Callable[[str], None]) -> Iterator[DaskClient]:
    """A scheduler whose workers all run this solver code, on this version of Python."""
    with DaskClient.reach(address) as scheduler:
        if not scheduler.count_workers():
            notify(f"Waiting up to {WAIT_FOR_WORKERS_SECONDS} s for a worker to join {address}.")
            if not _has_a_worker_soon(scheduler):
                raise RunError(f"the dask scheduler at {address} has no workers")

        def ask_workers(question: Callable[[], str]) -> dict[str, Any]:
            request = partial(scheduler.client.run, question, on_error="return")
            return scheduler.wait_for(request, WAIT_FOR_WORKERS_SECONDS)

        if refusal := (
            _other_python(ask_workers(platform.python_version), platform.python_version())
            or _other_code(ask_workers(solver_code), solver_code())
        ):
            raise RunError(refusal)
        yield scheduler


def run_on_cluster(
    scheduler: DaskClient, trials: Mapping[Trial, Case], threads: int
) -> Generator[Record, None, None]:
    """Yield each trial's record as it ends. dask moves the trials of a lost worker to another."""
    submit = partial(scheduler.client.submit, pure=False)
    queue, ours = TrialQueue(trials), (platform.python_version(), solver_code())
    running: dict[Any, Trial] = {}
    sent: dict[Case, Any] = {}
    while queue or running:
        scheduler.check_open()
        while queue and len(running) < _IN_FLIGHT:
            case = trials[trial := queue.take()]
            if case not in sent:
                # A task, unlike scattered data, outlives the worker that holds its result.
                sent[case] = submit(bytes, pickled_case(case))
            isolated = bool(case.users_code(trial.algorithm))
            future = submit(_run_remotely, sent[case], tuple(trial), isolated, threads, *ours)
            running[future] = trial
        finished = [future for future in running if future.done()]
        for future in finished:
            trial, outcome = running.pop(future), _outcome(scheduler, future)
            if isinstance(outcome, str):
                raise failure(trial, trials[trial], outcome)
            queue.learn(outcome)
            yield outcome
        if not finished:
            time.sleep(_POLL_SECONDS)
            if not _has_a_worker_soon(scheduler):
                raise RunError(f"the cluster has had no worker for {WAIT_FOR_WORKERS_SECONDS} s")


def _has_a_worker_soon(scheduler: DaskClient) -> bool:
    deadline = time.monotonic() + WAIT_FOR_WORKERS_SECONDS
    while not scheduler.count_workers():
        if time.monotonic() > deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True


def _outcome(scheduler: DaskClient, future: Any) -> Record | str:
    import distributed

    try:
        return cast(Record | str, scheduler.wait_for(partial(scheduler.client.gather, future)))
    except distributed.KilledWorker:
        return "it brought down one worker after another"
    except OSError:
        raise  # the connection has failed, not the trial
    except Exception as error:
        scheduler.check_open()
        return f"the cluster reported {type(error).__name__}: {error}"


def _run_remotely(
    pickled: bytes,
    trial: tuple[str, str, int],
    isolated: bool,
    threads: int,
    python: str,
    code: str,
) -> Record | str:
    import distributed

    worker = distributed.get_worker()
    if refusal := (  # a worker may join after the first check
        _other_python({worker.address: platform.python_version()}, python)
        or _other_code({worker.address: solver_code()}, code)
    ):
        return refusal
    threads = max(1, min(threads, available_cores() // worker.state.nthreads))
    if isolated:
        return _run_isolated(pickled, Trial(*trial), threads)
    case = _unpickled(pickled)
    if function := case.problem.users_function:  # a suite's holds state, and threads share it
        case = replace(case, problem=FunctionProblem(copy(function)))
    return attempt(case, Trial(*trial), threads)


def _run_isolated(pickled: bytes, trial: Trial, threads: int) -> Record | str:
    for _ in range(MOST_ATTEMPTS):
        with _STARTING:
            process = start_isolated(pickled, trial, threads)
        try:
            with suppress(EOFError, OSError):
                return cast(Record | str, process.connection.recv())
        finally:
            exit_code = process.end()
    return repeated_death(exit_code)


@lru_cache(maxsize=2)
def _unpickled(pickled: bytes) -> Case:
    return cast(Case, pickle.loads(pickled))


def _other_python(versions: Mapping[str, Any], ours: str) -> str | None:
    series = ours.rpartition(".")[0]
    others = [
        f"{worker} has {version}"
        for worker, version in sorted(versions.items())
        if str(version).rpartition(".")[0] != series
    ]
    if not others:
        return None
    return (
        f"refusing workers on another version of Python: {some(others)}. This command has {ours}, "
        f"and the code that it sends runs only there. Use Python {series} on every machine"
    )


def _other_code(codes: Mapping[str, Any], ours: str) -> str | None:
    if not (others := sorted(worker for worker, code in codes.items() if code != ours)):
        return None
    return (
        f"refusing workers that have other solver code, or no etvsched: {some(others)}. "
        "Install the same version on every machine"
    )
