"""From a plan to its report. The commands and the Python API both go through here."""

import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from etvsched.experiment.cases.case import Case
from etvsched.experiment.planning.plan import Plan, plan_sequencing
from etvsched.experiment.running.batch import Venue, missing_trials, open_venue, store_all
from etvsched.experiment.store.folder import ResultFolder
from etvsched.experiment.store.record import EXACT, Record
from etvsched.experiment.store.results import Results
from etvsched.inputs.config import Config
from etvsched.report.assemble import LATEX, build_report, file_names, render_files
from etvsched.report.contents.wording import describe
from etvsched.report.document import Report
from etvsched.sequencing.stopping import Stopping
from etvsched.terminal.route import Route


@dataclass(frozen=True)
class Output:
    folder: Path | None = None  # None: write no files
    plots: bool = True
    latex: bool = False
    fresh: bool = False


class Watcher:
    """Is told how the work goes. This one shows nothing."""

    def note(self, text: str) -> None:
        """Something that a user may like to know."""

    def warn(self, text: str) -> None:
        """Something that a user should know."""

    @contextmanager
    def progress(self, done: int, total: int) -> Iterator[Callable[[], None]]:
        """Give a function to call after each trial."""
        yield lambda: None

    @contextmanager
    def solving(self, seconds: float) -> Iterator[Callable[[float, float], None] | None]:
        """Give a function to call with the best cost and the bound, during a search this long."""
        yield None

    def run_stoppable(self, work: Callable[[threading.Event], Record]) -> Record:
        """Run work that hands back what it has when the event is set."""
        return work(threading.Event())


def run_batch(plan: Plan, venue: Venue, output: Output, watcher: Watcher) -> Report:
    """Run the trials that the folder does not hold yet."""
    _pass_on_warnings(plan, watcher)
    with open_venue(venue, plan, watcher.warn) as run, _claim(plan, output, watcher) as folder:
        missing, total = missing_trials(plan, folder), len(plan.trials)
        if done := total - len(missing):
            watcher.note(f"{done:,} of {total:,} trials are already in {folder.path}.")
        if missing:
            records = run(missing)
            with watcher.progress(done, total) as advance:
                store_all(records, folder, advance)
        return _publish(folder, output, watcher)


def solve(
    config: Config,
    time_limit: float,
    output: Output,
    watcher: Watcher,
    stop_at_gap: float | None = None,
) -> Report:
    options = {"solver_time_limit": time_limit, **_stopping_options(stop_at_gap)}
    plan = plan_sequencing("solve", config, (), time_limit, None, swept=False, **options)
    (case,) = plan.cases

    def records() -> list[Record]:
        case.warm_up([EXACT])
        return [case.score_table_order(), _search(case, stop_at_gap, watcher)[0]]

    return _answer(plan, records, output, watcher)


def solve_sweep(
    config: Config,
    time_limit: float,
    output: Output,
    watcher: Watcher,
    stop_at_gap: float | None = None,
) -> Report:
    """Solve the points that the folder does not hold yet, each with the whole machine."""
    options = _stopping_options(stop_at_gap)
    plan = plan_sequencing("solve", config, (), time_limit, None, swept=True, **options)
    _pass_on_warnings(plan, watcher)
    with _claim(plan, output, watcher) as folder:
        missing, total = missing_trials(plan, folder), len(plan.trials)
        if done := total - len(missing):
            watcher.note(f"{done:,} of {total:,} points are already in {folder.path}.")
        earlier = folder.results().records
        for number, (trial, case) in enumerate(missing.items(), done + 1):
            watcher.note(f"Solving {number:,} of {total:,}: {describe(case.labels)}")
            case.warm_up([EXACT])
            record, interrupted = _search(case, stop_at_gap, watcher)
            folder.append(_better_of(record, earlier.get(trial)))
            if interrupted:
                break
        return _publish(folder, output, watcher)


def score(
    config: Config,
    route: Route | None,
    time_limit: float | None,
    output: Output,
    watcher: Watcher,
) -> Report:
    """Without `route`, the table's. With `time_limit`, set beside the solver's bound."""
    route = route or Route(config.ids)
    plan = plan_sequencing("score", config, (), time_limit or 0.0, route=list(route.ids))
    (case,) = plan.cases
    given = case.score(route)

    def records() -> list[Record]:
        return [given] if time_limit is None else [given, case.solve(Stopping(time_limit))]

    return _answer(plan, records, output, watcher)


def rebuild(output: Output, watcher: Watcher) -> Report:
    """The report of a result folder, from its stored trials alone."""
    assert output.folder is not None
    with ResultFolder.reopen(output.folder) as folder:
        return _publish(folder, output, watcher, drop_others=False)


def _stopping_options(stop_at_gap: float | None) -> dict[str, float]:
    return {} if stop_at_gap is None else {"stop_at_gap": stop_at_gap}


def _search(case: Case, stop_at_gap: float | None, watcher: Watcher) -> tuple[Record, bool]:
    """The solver's record, and whether it was interrupted."""
    interrupted = False

    def work(stop: threading.Event) -> Record:
        nonlocal interrupted
        record = case.solve(Stopping(case.time_limit, stop, stop_at_gap, on_progress))
        interrupted = stop.is_set()
        return record

    with watcher.solving(case.time_limit) as on_progress:
        record = watcher.run_stoppable(work)
    if interrupted:  # it has not had its time, so a sweep that resumes takes it up again
        record = replace(record, proof=replace(record.proof, time_limit=0.0))
    return record, interrupted


def _better_of(record: Record, earlier: Record | None) -> Record:
    """A second search must not lose the schedule that the first one found."""
    if earlier is None or record.result <= earlier.result:
        return record
    return replace(earlier, proof=replace(earlier.proof, time_limit=record.proof.time_limit))


def _answer(
    plan: Plan, records: Callable[[], list[Record]], output: Output, watcher: Watcher
) -> Report:
    _pass_on_warnings(plan, watcher)
    if output.folder is None:
        return build_report(Results.of(plan.manifest, records()))
    with _claim(plan, output, watcher) as folder:
        for record in records():
            folder.append(record)
        return _publish(folder, output, watcher)


def _pass_on_warnings(plan: Plan, watcher: Watcher) -> None:
    for warning in plan.manifest.warnings:
        watcher.warn(warning)


@contextmanager
def _claim(plan: Plan, output: Output, watcher: Watcher) -> Iterator[ResultFolder]:
    if output.folder is None:
        with (
            tempfile.TemporaryDirectory() as scratch,
            ResultFolder.open(Path(scratch), plan.manifest, ()) as folder,
        ):
            yield folder
        return
    names = [*file_names(plan.manifest), *[LATEX] * output.latex]
    with ResultFolder.open(output.folder, plan.manifest, names, output.fresh) as folder:
        if folder.archived_to:
            watcher.warn(f"The results that were in {folder.path} are now in {folder.archived_to}.")
        yield folder


def _publish(
    folder: ResultFolder, output: Output, watcher: Watcher, drop_others: bool = True
) -> Report:
    report = build_report(folder.results())
    if output.folder is not None:
        # Once asked for, LaTeX tables are kept up to date.
        latex = output.latex or LATEX in folder.manifest.files
        folder.publish(render_files(report, folder.manifest, output.plots, latex), drop_others)
        watcher.note(f"Results are in {folder.path}; open report.html there.")
    return report
