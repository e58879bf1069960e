"""Runs the trials of a batch, on a local pool or on a dask cluster."""

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from etvsched.experiment.batches.batch import Batch
from etvsched.experiment.cases.case import Case
from etvsched.experiment.resources import available_cores, check_memory, share_cores
from etvsched.experiment.running import cluster
from etvsched.experiment.running.kernels import build_kernels_of
from etvsched.experiment.running.pool import run_on_pool
from etvsched.experiment.store.folder import ResultFolder
from etvsched.experiment.store.record import EXACT, Record, Trial
from etvsched.wording import count

Trials = Mapping[Trial, Case]
RunTrials = Callable[[Trials], Generator[Record, None, None]]


@dataclass(frozen=True)
class Executor:
    """The values of --workers, --threads and --scheduler. They never change a result."""

    workers: int | None = None
    threads: int | None = None
    scheduler: str | None = None


@contextmanager
def open_executor(
    executor: Executor, batch: Batch, notify: Callable[[str], None]
) -> Iterator[RunTrials]:
    """Check that the batch can run, before any folder is touched. Gives what runs its trials."""
    if executor.scheduler is not None:
        with cluster.connect(executor.scheduler, notify) as scheduler:
            yield partial(cluster.run_on_cluster, scheduler, threads=executor.threads or 1)
        return

    cores, trials = available_cores(), batch.trials
    share = share_cores(cores, len(trials), executor.workers, executor.threads)
    if (executor.workers or 1) * (executor.threads or 1) > cores:
        notify(
            f"This process may use {cores} cores, so it runs {share.workers} workers × "
            f"{share.threads} threads. The results are the same."
        )
    _check_swarms_fit(batch, share.workers, share.threads)
    for case in batch.cases:  # a function that numba cannot compile is bad input
        if function := case.problem.users_function:
            function.landscape(0)

    def run_locally(missing: Trials) -> Generator[Record, None, None]:
        build_kernels_of(missing, min(executor.workers or cores, cores))
        return run_on_pool(
            missing, share_cores(cores, len(missing), executor.workers, executor.threads)
        )

    yield run_locally


def missing_trials(trials: Trials, folder: ResultFolder, note: Callable[[str], None]) -> Trials:
    """The trials that are left to run, once any archived ones have been restored to the folder."""
    stored = folder.results().records
    for place, records in folder.restore(trials.keys() - stored.keys()).items():
        note(f"Took {count(len(records), 'trial')} back from {place}.")
        stored |= {record.trial: record for record in records}
    return {
        trial: case
        for trial, case in trials.items()
        if trial not in stored or _should_be_solved_longer(stored[trial], case)
    }


def _should_be_solved_longer(record: Record, case: Case) -> bool:
    return (
        record.algorithm == EXACT
        and not record.proof.optimal
        and record.proof.time_limit < case.time_limit
    )


def _check_swarms_fit(batch: Batch, workers: int, threads: int) -> None:
    for case in batch.cases:
        dim = case.problem.size
        for runner in filter(None, map(case.runner, batch.manifest.algorithms)):
            check_memory(
                workers * runner.memory_needed(case.solver, dim, threads),
                f"solver.swarm_size {case.solver.swarm_size:,} in {dim:,} dimensions "
                f"on {workers} workers",
            )
