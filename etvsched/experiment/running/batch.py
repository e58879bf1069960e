"""Runs the trials of a plan that its folder does not hold yet."""

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from etvsched.experiment.cases.case import Case
from etvsched.experiment.planning.plan import Plan
from etvsched.experiment.resources import available_cores, check_memory, share_cores
from etvsched.experiment.running import cluster
from etvsched.experiment.running.building import build_kernels_of
from etvsched.experiment.running.pool import run_on_pool
from etvsched.experiment.store.folder import ResultFolder
from etvsched.experiment.store.record import EXACT, Record, Trial
from etvsched.wording import count

Trials = Mapping[Trial, Case]
Runner = Callable[[Trials], Generator[Record, None, None]]


@dataclass(frozen=True)
class Venue:
    """Where trials run. It never changes a result."""

    workers: int | None = None
    threads: int | None = None
    scheduler: str | None = None


@contextmanager
def open_venue(venue: Venue, plan: Plan, notify: Callable[[str], None]) -> Iterator[Runner]:
    """Check that the plan can run there, before any folder is touched."""
    if venue.scheduler is not None:
        with cluster.connect(venue.scheduler, notify) as scheduler:
            yield partial(cluster.run_on_cluster, scheduler, threads=venue.threads or 1)
        return

    cores, trials = available_cores(), plan.trials
    share = share_cores(cores, len(trials), venue.workers, venue.threads)
    if (venue.workers or 1) * (venue.threads or 1) > cores:
        notify(
            f"This process may use {cores} cores, so it runs {share.workers} workers × "
            f"{share.threads} threads. The results are the same."
        )
    _check_swarms_fit(plan, share.workers, share.threads)
    for case in plan.cases:  # a function that numba cannot compile is bad input
        if function := case.subject.users_function:
            function.landscape(0)

    def run_locally(missing: Trials) -> Generator[Record, None, None]:
        build_kernels_of(missing, min(venue.workers or cores, cores))
        return run_on_pool(missing, share_cores(cores, len(missing), venue.workers, venue.threads))

    yield run_locally


def missing_trials(plan: Plan, folder: ResultFolder, note: Callable[[str], None]) -> Trials:
    """What is left to run, once the trials that the folder had set aside are back in it."""
    stored = folder.results().records
    for place, records in folder.take_back(plan.trials.keys() - stored.keys()).items():
        note(f"Took {count(len(records), 'trial')} back from {place}.")
        stored |= {record.trial: record for record in records}
    return {
        trial: case
        for trial, case in plan.trials.items()
        if trial not in stored or _deserves_more_time(stored[trial], case)
    }


def _deserves_more_time(record: Record, case: Case) -> bool:
    return (
        record.algorithm == EXACT
        and not record.proof.optimal
        and record.proof.time_limit < case.time_limit
    )


def _check_swarms_fit(plan: Plan, workers: int, threads: int) -> None:
    for case in plan.cases:
        dim = case.subject.size
        for runner in filter(None, map(case.runner, plan.manifest.algorithms)):
            check_memory(
                workers * runner.memory_needed(case.solver, dim, threads),
                f"solver.swarm_size {case.solver.swarm_size:,} in {dim:,} dimensions "
                f"on {workers} workers",
            )
