"""Trials on worker processes. Unlike `multiprocess.Pool`, this notices a worker that has died."""

import sys
from collections import Counter
from collections.abc import Generator, Mapping
from contextlib import suppress
from typing import Any

from multiprocess.connection import wait

from etvsched.compiled.processes import Worker
from etvsched.experiment.cases.case import Case
from etvsched.experiment.resources import Cores
from etvsched.experiment.running.attempt import MOST_ATTEMPTS, attempt, failure, repeated_death
from etvsched.experiment.running.isolation import start_isolated
from etvsched.experiment.running.trial_queue import TrialQueue
from etvsched.experiment.store.record import Record, Trial


def run_on_pool(trials: Mapping[Trial, Case], cores: Cores) -> Generator[Record, None, None]:
    """Yield each trial's record as it ends. A worker that has run a user's code is not reused."""
    queue, deaths = TrialQueue(trials), Counter[Trial]()
    shared = {trial: case for trial, case in trials.items() if not case.users_code(trial.algorithm)}
    idle: list[Worker] = []
    busy: dict[Any, tuple[Worker, Trial]] = {}  # by connection

    def hand_out() -> None:
        while queue and len(busy) < cores.workers:
            trial = queue.take()
            if trial in shared:
                worker = idle.pop() if idle else Worker(_serve, shared, cores.threads)
                with suppress(OSError):  # a dead worker shows when we read from it
                    worker.connection.send(trial)
            else:
                worker = start_isolated(trials[trial], trial, cores.threads)
            busy[worker.connection] = worker, trial

    try:
        hand_out()
        while busy:
            connection = wait(list(busy))[0]
            worker, trial = busy[connection]
            try:
                outcome = connection.recv()
            except (EOFError, OSError):
                outcome = None
            del busy[connection]
            if outcome is not None and trial in shared:
                idle.append(worker)
            else:
                exit_code = worker.end()
            if outcome is None:
                deaths[trial] += 1
                if deaths[trial] == MOST_ATTEMPTS:
                    raise failure(trial, trials[trial], repeated_death(exit_code))
                queue.put_back(trial)
                hand_out()
                continue
            if isinstance(outcome, str):
                raise failure(trial, trials[trial], outcome)
            queue.learn(outcome)
            hand_out()  # no worker waits while the record is stored
            yield outcome
    finally:
        for worker in *idle, *(worker for worker, _ in busy.values()):
            worker.end()


def _serve(connection: Any, trials: Mapping[Trial, Case], threads: int) -> None:
    while True:
        trial = connection.recv()
        outcome = attempt(trials[trial], trial, threads)
        sys.stdout.flush()
        connection.send(outcome)
