"""Trials on worker processes. Unlike `multiprocess.Pool`, this notices a worker that has died."""

import sys
import traceback
from collections import Counter
from collections.abc import Generator, Mapping
from contextlib import suppress
from typing import Any

from multiprocess.connection import wait

from etvsched.compiled.processes import Worker
from etvsched.errors import PlacedError, RunError
from etvsched.experiment.cases.case import Case
from etvsched.experiment.resources import Cores
from etvsched.experiment.running.trial_queue import TrialQueue
from etvsched.experiment.store.record import Record, Trial
from etvsched.wording import cause_of_death

MOST_ATTEMPTS = 3


def run_on_pool(trials: Mapping[Trial, Case], cores: Cores) -> Generator[Record, None, None]:
    """Yield each trial's record as it ends."""
    queue, deaths = TrialQueue(trials), Counter[Trial]()
    workers: dict[Any, Worker] = {}  # by connection
    busy: dict[Any, Trial] = {}

    def hand_out() -> None:
        while queue and len(busy) < cores.workers:
            if len(workers) == len(busy):
                worker = Worker(_serve, trials, cores.threads)
                workers[worker.connection] = worker
            connection = next(iter(workers.keys() - busy.keys()))
            busy[connection] = queue.take()
            with suppress(OSError):  # a dead worker shows when we read from it
                connection.send(busy[connection])

    try:
        hand_out()
        while busy:
            connection = wait(list(busy))[0]
            trial = busy.pop(connection)
            try:
                outcome = connection.recv()
            except (EOFError, OSError):
                exit_code = workers.pop(connection).end()
                deaths[trial] += 1
                if deaths[trial] == MOST_ATTEMPTS:
                    raise failure(trial, trials[trial], _death(exit_code)) from None
                queue.put_back(trial)
                hand_out()
                continue
            if isinstance(outcome, str):
                raise failure(trial, trials[trial], outcome)
            queue.learn(outcome)
            hand_out()  # no worker waits while the record is stored
            yield outcome
    finally:
        for worker in workers.values():
            worker.end()


def attempt(case: Case, trial: Trial, threads: int) -> Record | str:
    """The record, or why there is none. Not every exception survives pickling, but text does."""
    try:
        return case.run(trial, threads)
    except PlacedError as error:
        return str(error)
    except RunError as error:
        frames = traceback.extract_tb(error.__cause__.__traceback__) if error.__cause__ else []
        place = f", in {frames[-1].filename} line {frames[-1].lineno}" if len(frames) > 1 else ""
        return f"{error}{place}"
    except MemoryError:
        return "it ran out of memory"
    except Exception:
        return traceback.format_exc()


def failure(trial: Trial, case: Case, cause: str) -> RunError:
    """The error that ends a batch, naming the trial that failed."""
    where = "".join(f", {name} {value}" for name, value in case.labels.items())
    return RunError(f"{trial.algorithm} run {trial.run}{where} failed: {cause}")


def _death(exit_code: int) -> str:
    return f"its worker died {MOST_ATTEMPTS} times, last with {cause_of_death(exit_code)}"


def _serve(connection: Any, trials: Mapping[Trial, Case], threads: int) -> None:
    while True:
        trial = connection.recv()
        outcome = attempt(trials[trial], trial, threads)
        sys.stdout.flush()
        connection.send(outcome)
