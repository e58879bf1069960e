"""`tune`: runs a tuning's trials in a result folder, and writes the winner as a configuration."""

from collections.abc import Mapping
from contextlib import closing

from etvsched.experiment.cases.case import Case
from etvsched.experiment.running.executor import Executor, missing_trials, open_executor
from etvsched.experiment.store.record import Record, Trial
from etvsched.experiment.tuning import Tuning
from etvsched.report.contents.tune import TUNED_FILE
from etvsched.report.document import Report
from etvsched.wording import count
from etvsched.workflow.observer import Observer
from etvsched.workflow.output import Output, open_folder, publish
from etvsched.workflow.tuned_config import TunedConfig


def tune(
    tuning: Tuning, config: TunedConfig, executor: Executor, output: Output, observer: Observer
) -> Report:
    """Run the trials of the tuning that the folder does not hold yet, and report on the winner."""
    observer.warn_of(tuning.batch.manifest)
    with (
        open_executor(executor, tuning.batch, observer.warn) as run,
        open_folder(tuning.batch.manifest, output, observer) as folder,
    ):
        if stored := len(folder.results().records):
            observer.note(f"Resuming from {count(stored, 'trial')} in {folder.path}.")
        with observer.progress(0, tuning.trial_count) as advance:

            def records_of(trials: Mapping[Trial, Case], asked: int) -> Mapping[Trial, Record]:
                missing = missing_trials(trials, folder, observer.note)
                for _ in range(asked - len(missing)):
                    advance()
                if missing:
                    with closing(run(missing)) as records:
                        for record in records:
                            folder.append(record)
                            advance()
                return folder.results().records

            found = folder.manifest.tuning = tuning.run(records_of)
        winner = tuning.algorithm, found.candidates[found.winner].settings
        files = {TUNED_FILE: config.text(*winner).encode(errors="surrogateescape")}
        report = publish(folder, output, observer, other_files=files)
        observer.note(f"To use the winner: {config.command(*winner)}")
        return report
