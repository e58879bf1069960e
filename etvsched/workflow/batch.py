"""Many trials, on workers."""

from contextlib import closing

from etvsched.experiment.planning.plan import Plan
from etvsched.experiment.running.batch import Venue, missing_trials, open_venue
from etvsched.report.document import Report
from etvsched.workflow.output import Output, claim, publish
from etvsched.workflow.preload import start_preloading
from etvsched.workflow.watcher import Watcher


def run_batch(plan: Plan, venue: Venue, output: Output, watcher: Watcher) -> Report:
    """Run the trials that the folder does not hold yet."""
    watcher.warn_of(plan.manifest)
    with (
        open_venue(venue, plan, watcher.warn) as run,
        claim(plan.manifest, output, watcher) as folder,
    ):
        missing, total = missing_trials(plan, folder, watcher.note), len(plan.trials)
        if done := total - len(missing):
            watcher.note(f"{done:,} of {total:,} trials are already in {folder.path}.")
        if missing:
            drawing = output.plots and output.folder is not None
            with closing(run(missing)) as records, watcher.progress(done, total) as advance:
                for record in records:
                    folder.append(record)
                    advance()
                    if drawing:
                        start_preloading()
            if drawing:
                start_preloading().join()
        return publish(folder, output, watcher)
