"""The best schedule at each point of a sweep."""

from etvsched.experiment.batches.batch import points_of, scheduling_batch
from etvsched.experiment.running.executor import missing_trials
from etvsched.inputs.config import Config
from etvsched.report.contents.wording import describe
from etvsched.report.document import Report
from etvsched.workflow.answers import BEST_FOUND, precompile, search, stopping_options
from etvsched.workflow.observer import Observer
from etvsched.workflow.output import Output, open_folder, publish


def solve_sweep(
    config: Config,
    time_limit: float,
    output: Output,
    observer: Observer,
    stop_at_gap: float | None = None,
) -> Report:
    """Solve the points that the folder does not hold yet, each with the whole machine."""
    options = stopping_options(stop_at_gap)
    batch = scheduling_batch(
        "solve", config, (), time_limit, None, swept=True, stored=True, runs=1, **options
    )
    configs = {case: at.config for case, at in zip(batch.cases, points_of(config), strict=True)}
    observer.warn_of(batch.manifest)
    with open_folder(batch.manifest, output, observer) as folder:
        missing, total = missing_trials(batch.trials, folder, observer.note), len(batch.trials)
        if done := total - len(missing):
            observer.note(f"{done:,} of {total:,} points are already in {folder.path}.")
        earlier = folder.results().records
        for number, (trial, case) in enumerate(missing.items(), done + 1):
            observer.note(f"Solving {number:,} of {total:,}: {describe(case.labels)}")
            precompile(case)
            known = earlier.get(trial) or case.score_table_order()
            with configs[case].locating_stranded(f"{BEST_FOUND} at {describe(case.labels)}"):
                record, interrupted = search(case, known, stop_at_gap, observer)
            folder.append(record)
            if interrupted:
                break
        return publish(folder, output, observer)
