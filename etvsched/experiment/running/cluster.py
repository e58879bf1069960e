"""Trials on dask.distributed. Cases and records travel over the network, so no disk is shared."""

import logging
import pickle
import sys
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import Any, cast

from etvsched.errors import InputError, RunError
from etvsched.experiment.cases.case import Case
from etvsched.experiment.cases.function import FunctionSubject
from etvsched.experiment.fingerprint import solver_code
from etvsched.experiment.resources import available_cores
from etvsched.experiment.running.pool import attempt, failure
from etvsched.experiment.store.record import Record, Trial

CONNECT_SECONDS = 5
WAIT_FOR_WORKERS_SECONDS = 60
_IN_FLIGHT = 2000  # trials known to the scheduler at one time


@contextmanager
def connect(address: str, notify: Callable[[str], None]) -> Iterator[Any]:
    """A client whose workers all run this solver code."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs the cluster extra: install etvsched with [cluster]"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler {address}: {error}; give tcp://HOST:PORT") from None
    except (OSError, RuntimeError) as error:
        raise RunError(f"cannot reach the dask scheduler at {address}: {error}") from None
    try:
        if not client.nthreads():
            notify(f"Waiting up to {WAIT_FOR_WORKERS_SECONDS} s for a worker to join {address}.")
            try:
                client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
            except TimeoutError:
                raise RunError(f"the dask scheduler at {address} has no workers") from None
        codes = client.run(solver_code, on_error="return")
        if strangers := sorted(worker for worker, code in codes.items() if code != solver_code()):
            raise RunError(_other_code(", ".join(strangers)))
        yield client
    except OSError as error:
        raise RunError(f"lost the dask scheduler at {address}: {error}") from None
    finally:
        client.close(timeout=CONNECT_SECONDS)


def run_on_cluster(
    client: Any, trials: Mapping[Trial, Case], threads: int
) -> Generator[Record, None, None]:
    """Yield each trial's record as it ends. dask moves the trials of a lost worker to another."""
    import distributed

    queue = iter(trials)
    running: dict[Any, Trial] = {}
    sent: dict[Case, Any] = {}
    alone_since = None
    while True:
        while len(running) < _IN_FLIGHT and (trial := next(queue, None)):
            case = trials[trial]
            if case not in sent:
                # A task, unlike scattered data, outlives the worker that holds its result.
                sent[case] = client.submit(bytes, _pickled(case), pure=False)
            arguments = sent[case], tuple(trial), threads, solver_code()
            running[client.submit(_run_remotely, *arguments, pure=False)] = trial
        if not running:
            return
        finished = [future for future in running if future.done()]
        for future in finished:
            trial = running.pop(future)
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = "it brought down one worker after another"
            except Exception as error:
                outcome = f"the cluster reported {type(error).__name__}: {error}"
            if isinstance(outcome, str):
                raise failure(trial, trials[trial], outcome)
            yield outcome
        if not finished:
            time.sleep(0.05)
            alone_since = None if client.nthreads() else alone_since or time.monotonic()
            if alone_since and time.monotonic() - alone_since > WAIT_FOR_WORKERS_SECONDS:
                raise RunError(f"the cluster has had no worker for {WAIT_FOR_WORKERS_SECONDS} s")


def _pickled(case: Case) -> bytes:
    """A user's function travels as code, since workers cannot import its module."""
    import cloudpickle

    for function in case.users_code:
        module = sys.modules.get(getattr(function, "__module__", ""))
        if module and "site-packages" not in (getattr(module, "__file__", "") or "site-packages"):
            cloudpickle.register_pickle_by_value(module)
    return bytes(cloudpickle.dumps(case))


def _run_remotely(
    pickled: bytes, trial: tuple[str, str, int], threads: int, code: str
) -> Record | str:
    import distributed

    if solver_code() != code:  # a worker may join after the first check
        return _other_code(distributed.get_worker().address)
    case = _unpickled(pickled)
    if own := case.subject.users_function:  # it holds state, and a worker may have threads
        case = replace(case, subject=FunctionSubject(copy(own)))
    spare = available_cores() // distributed.get_worker().state.nthreads
    return attempt(case, Trial(*trial), max(1, min(threads, spare)))


@lru_cache(maxsize=2)
def _unpickled(pickled: bytes) -> Case:
    return cast(Case, pickle.loads(pickled))


def _other_code(workers: str) -> str:
    return (
        f"refusing workers that have other solver code, or no etvsched: {workers}. "
        "Install the same version on every machine"
    )
