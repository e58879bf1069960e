"""Runs a batch of trials on workers, and reports on it."""

from contextlib import closing
from functools import partial

from etvsched.experiment.batches.batch import Batch
from etvsched.experiment.batches.simulation import SimulationBatch
from etvsched.experiment.running.executor import Executor, missing_trials, open_executor
from etvsched.report.document import Report
from etvsched.workflow.observer import Observer
from etvsched.workflow.output import Output, open_folder, publish
from etvsched.workflow.plans import run_with_plans
from etvsched.workflow.preload import start_preloading


def run_batch(batch: Batch, executor: Executor, output: Output, observer: Observer) -> Report:
    """Run the trials that the folder does not hold yet."""
    observer.warn_of(batch.manifest)
    with (
        open_executor(executor, batch, observer.warn) as run,
        open_folder(batch.manifest, output, observer) as folder,
    ):
        missing, total = missing_trials(batch.trials, folder, observer.note), len(batch.trials)
        if done := total - len(missing):
            observer.note(f"{done:,} of {total:,} trials are already in {folder.path}.")
        if missing:
            if isinstance(batch, SimulationBatch):
                run = partial(run_with_plans, batch, folder, run)
            drawing = output.plots and output.folder is not None
            with closing(run(missing)) as records, observer.progress(done, total) as advance:
                for record in records:
                    folder.append(record)
                    advance()
                    if drawing:
                        start_preloading()
            if drawing:
                start_preloading().join()
        return publish(folder, output, observer)
