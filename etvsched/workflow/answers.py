"""`solve` and `score`, whose answer is one schedule."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from etvsched.compiled.parallel_compile import build
from etvsched.errors import InputError
from etvsched.experiment.batches.batch import Batch, scheduling_batch
from etvsched.experiment.cases.case import Case
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.resources import available_cores
from etvsched.experiment.store.manifest import Command
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.inputs.config import Config
from etvsched.inputs.tasks.task_order import about_order
from etvsched.model.previous import Replan
from etvsched.model.route import Route
from etvsched.report.assemble import build_report
from etvsched.report.document import Report
from etvsched.solvers.stopping import Stopping
from etvsched.workflow.first_come import FirstCome
from etvsched.workflow.observer import Observer
from etvsched.workflow.output import Output, open_folder, publish

BEST_FOUND = "the best plan found"
_MOST_CORES = 4  # threads take turns in Python between kernels, so more would wait for each other


def solve(
    config: Config,
    time_limit: float,
    output: Output,
    observer: Observer,
    stop_at_gap: float | None = None,
) -> Report:
    """Report the best schedule that `time_limit` seconds find. `stop_at_gap` is in percent."""
    options = {"solver_time_limit": time_limit, **stopping_options(stop_at_gap)}
    batch = _batch("solve", config, time_limit, output, options)
    (case,) = batch.cases

    def records() -> list[Record]:
        precompile(case)
        listed = case.score_table_order()
        comparison = FirstCome(case)
        with config.locating_stranded(BEST_FOUND):
            found, interrupted = search(case, listed, stop_at_gap, observer, comparison.reserve)
        beside = [] if interrupted else comparison.records(found.seconds, observer)
        return [listed, found, *beside] if listed else [found, *beside]

    return _answer(batch, records, output, observer)


def score(
    config: Config,
    route: Route | Replan | None,
    time_limit: float | None,
    output: Output,
    observer: Observer,
) -> Report:
    """Report on `route`, or on the table's order. With `time_limit`, beside the solver's bound."""
    if isinstance(route, Replan):
        ids = [task.id for task in route.previous.tasks]
        config, route = replace(config, replan=route), Route(ids)
    route = route or Route(config.ids)
    options: dict[str, object] = {"route": list(route.ids)}
    if route.etvs or route.slots or route.gates:  # with other decisions, it is another experiment
        options["decisions"] = fingerprint(route)
    batch = _batch("score", config, time_limit or 0.0, output, options)
    (case,) = batch.cases
    try:
        with config.locating_stranded("this route"):
            given = case.score(route)
    except InputError as error:
        raise InputError(*error.args, *about_order(config.warnings)) from None

    def records() -> list[Record]:
        return [given] if time_limit is None else [given, case.solve(Stopping(time_limit))]

    return _answer(batch, records, output, observer)


def stopping_options(stop_at_gap: float | None) -> dict[str, float]:
    return {} if stop_at_gap is None else {"stop_at_gap": stop_at_gap}


def precompile(case: Case) -> None:
    """Compile the solver's kernels side by side, or load them."""
    if case.time_limit:  # else the search, whose kernels take longest, may never start
        build(case.problem.solver_warm_ups(case.time_limit), available_cores())


def search(
    case: Case,
    known: Record | None,
    stop_at_gap: float | None,
    observer: Observer,
    reserve: float = 0.0,
) -> tuple[Record, bool]:
    """The solver's record, never worse than a `known` schedule, and whether it was interrupted.

    It leaves `reserve` seconds of the time limit unused.
    """
    interrupted, cores = False, min(available_cores(), _MOST_CORES)

    def work(stop: threading.Event) -> Record:
        nonlocal interrupted
        record = case.solve(
            Stopping(case.time_limit - reserve, stop, stop_at_gap, on_progress, cores)
        )
        interrupted = stop.is_set()
        return record

    with observer.solving(case.time_limit) as on_progress:
        record = observer.run_stoppable(work)
    # An instance's known route may break its hard windows.
    if (
        known
        and case.problem.scenario
        and not record.proof.optimal
        and known.result < record.result
    ):
        record = replace(record, result=known.result, route=known.route)
    if interrupted:  # it has not had its time, so a sweep that resumes takes it up again
        record = replace(record, proof=replace(record.proof, time_limit=0.0))
    return record, interrupted


def _batch(
    command: Command, config: Config, time_limit: float, output: Output, options: Mapping[str, Any]
) -> Batch:
    stored = output.folder is not None
    return scheduling_batch(command, config, (), time_limit, stored=stored, **options)


def _answer(
    batch: Batch, records: Callable[[], list[Record]], output: Output, observer: Observer
) -> Report:
    observer.warn_of(batch.manifest)
    if output.folder is None:
        return build_report(Results.of(batch.manifest, records()))
    with open_folder(batch.manifest, output, observer) as folder:
        for record in records():
            folder.append(record)
        return publish(folder, output, observer)
