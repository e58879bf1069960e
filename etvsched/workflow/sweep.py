"""The best schedule at each point of a sweep."""

from etvsched.experiment.planning.plan import plan_sequencing
from etvsched.experiment.running.batch import missing_trials
from etvsched.experiment.store.record import EXACT
from etvsched.inputs.config import Config
from etvsched.report.contents.wording import describe
from etvsched.report.document import Report
from etvsched.workflow.answers import search, stopping_options
from etvsched.workflow.output import Output, claim, publish
from etvsched.workflow.watcher import Watcher


def solve_sweep(
    config: Config,
    time_limit: float,
    output: Output,
    watcher: Watcher,
    stop_at_gap: float | None = None,
) -> Report:
    """Solve the points that the folder does not hold yet, each with the whole machine."""
    options = stopping_options(stop_at_gap)
    plan = plan_sequencing(
        "solve", config, (), time_limit, None, swept=True, stored=True, **options
    )
    watcher.warn_of(plan.manifest)
    with claim(plan.manifest, output, watcher) as folder:
        missing, total = missing_trials(plan, folder, watcher.note), len(plan.trials)
        if done := total - len(missing):
            watcher.note(f"{done:,} of {total:,} points are already in {folder.path}.")
        earlier = folder.results().records
        for number, (trial, case) in enumerate(missing.items(), done + 1):
            watcher.note(f"Solving {number:,} of {total:,}: {describe(case.labels)}")
            case.warm_up([EXACT])
            known = earlier.get(trial) or case.score_table_order()
            record, interrupted = search(case, known, stop_at_gap, watcher)
            folder.append(record)
            if interrupted:
                break
        return publish(folder, output, watcher)
