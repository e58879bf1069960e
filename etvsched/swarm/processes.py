"""Runs PfdABC in several processes, for a Python objective, which holds the GIL.

The processes run the same kernel as threads do, on a colony in shared memory. The calling process
only waits for them, so it sees an exception, a death or Ctrl-C at once.
"""

import pickle
import statistics
import sys
import time
import traceback
from contextlib import ExitStack
from typing import Any, NamedTuple, NoReturn, cast

import numpy as np
from multiprocess.connection import wait

from etvsched.arrays import Floats
from etvsched.compiled.processes import Worker, can_fork
from etvsched.compiled.shared_arrays import SharedArrays, shared_copy
from etvsched.compiled.team import Member, new_counters
from etvsched.errors import RunError
from etvsched.swarm.colony import Rules, advance_colony
from etvsched.swarm.colony_state import Colony, Workspace
from etvsched.swarm.progress import Progress
from etvsched.swarm.user_function import CostFunction, UserFunction, as_cost, failure_at
from etvsched.wording import cause_of_death

MOST_ATTEMPTS = 3  # as for a trial in a batch

# A cheaper function stays in its caller's process, where it can count or log its own calls.
_CHEAP_SECONDS = 40e-6
# The work that repays starting processes: several times what a fork, or a spawn, takes.
_REPAYS_FORK, _REPAYS_SPAWN = 0.1, 5.0


class Stopwatch:
    """Wraps an objective and times its calls."""

    def __init__(self, function: CostFunction) -> None:
        self._function, self._seconds = function, list[float]()

    def __call__(self, x: Floats) -> float:
        started = time.perf_counter()
        cost = self._function(x)
        self._seconds.append(time.perf_counter() - started)
        return cost

    def repays_processes(self, calls_left: float) -> bool:
        each = statistics.median(self._seconds) if self._seconds else 0.0
        least = _REPAYS_FORK if can_fork() else _REPAYS_SPAWN
        return each > _CHEAP_SECONDS and each * calls_left > least


class ColonyTrial(NamedTuple):
    """A trial whose initial swarm has been evaluated."""

    objective: UserFunction
    rules: Rules
    colony: Colony
    progress: Progress
    until: int  # the last iteration


class _Failure(NamedTuple):
    worded: BaseException  # in the process that failed, since no traceback or cause crosses a pipe
    original: BaseException


def finish_in_processes(trial: ColonyTrial, size: int) -> None:
    """Bring `trial.progress` to its end in `size` processes. Does nothing if none can start."""
    for _ in range(MOST_ATTEMPTS):
        with ExitStack() as stack:
            try:
                memory = stack.enter_context(shared_copy(_to_share(trial)))
                workers = []
                for rank in range(size):
                    workers.append(Worker(_serve, trial, memory, rank, size))
                    stack.callback(workers[-1].end)
            except (OSError, pickle.PicklingError, TypeError):  # a spawn pickles the function
                return
            ending = _first_message(workers)
        if isinstance(ending, _Failure):
            raise ending.worded from ending.original
        if isinstance(ending, Progress):
            for own, theirs in zip(trial.progress[1:], ending[1:], strict=True):  # the arrays
                own[...] = theirs
            return
        how = cause_of_death(ending)
    raise RunError(f"a process of the objective died {MOST_ATTEMPTS} times, last with {how}")


def _first_message(workers: list[Worker]) -> Progress | _Failure | int:
    """The result of process 0, the failure of any, or the exit code of one that has died."""
    by_connection = {worker.connection: worker for worker in workers}
    connection = wait(list(by_connection))[0]
    try:
        return cast(Progress | _Failure, connection.recv())
    except (EOFError, OSError):
        return by_connection[connection].end()


def _to_share(trial: ColonyTrial) -> list[Any]:
    colony, counters = trial.colony, new_counters()
    sources = [colony.positions, colony.costs, colony.trials, colony.versions]
    return [*sources, trial.progress.state, counters]


def _serve(connection: Any, trial: ColonyTrial, memory: SharedArrays, rank: int, size: int) -> None:
    def cost_or_failure(x: Floats) -> float:
        point = x.copy()  # the function may spoil its argument
        try:
            return as_cost(trial.objective.function(x))
        except BaseException as error:
            worded = failure_at(point, error, _place_of(error))
            _send_and_wait(connection, _Failure(worded, _portable(error)))

    positions, costs, trials, versions, state, counters = memory.arrays()
    colony = trial.colony._replace(
        positions=positions, costs=costs, trials=trials, versions=versions
    )
    progress, member = trial.progress._replace(state=state), Member(rank, size, counters)
    objective = UserFunction(cost_or_failure, np.column_stack(trial.objective.bounds))
    landscape = objective.landscape(len(costs))
    advance_colony(
        landscape, trial.rules, colony, progress, Workspace.beside(colony), member, trial.until
    )
    _send_and_wait(connection, progress if rank == 0 else None)


def _send_and_wait(connection: Any, message: Progress | _Failure | None) -> NoReturn:
    """Send the message, then wait to be ended, since an exit would look like a crash."""
    sys.stdout.flush()
    if message is not None:
        connection.send(message)
    while True:
        time.sleep(60)


def _portable(error: BaseException) -> BaseException:
    """Not every exception survives pickling."""
    try:
        return cast(BaseException, pickle.loads(pickle.dumps(error)))
    except Exception:
        return type(type(error).__name__, (Exception,), {})(str(error))


def _place_of(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f", in {frame.filename} line {frame.lineno}"
