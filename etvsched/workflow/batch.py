"""Many trials, on workers."""

from etvsched.experiment.planning.plan import Plan
from etvsched.experiment.running.batch import Venue, missing_trials, open_venue, store_all
from etvsched.report.document import Report
from etvsched.workflow.output import Output, claim, publish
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
            records = run(missing)
            with watcher.progress(done, total) as advance:
                store_all(records, folder, advance)
        return publish(folder, output, watcher)
