"""The part of `run`'s report that shows tasks, best routes and their gates."""

from collections.abc import Callable, Iterable
from functools import partial
from operator import attrgetter

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.contents.answer import answer_data, proof_data
from etvsched.report.contents.schedules import (
    schedule_file_names,
    stacked_schedule_files,
    task_rows,
    tasks_by_gate,
)
from etvsched.report.contents.trials import Contest
from etvsched.report.document import Plot, Replay, Report
from etvsched.report.figures.schedule.path import draw_path, path_caption
from etvsched.report.table import Row, Table

_MOST_TASKS_SHOWN = 100
_COST = attrgetter("result")

Winner = tuple[CaseEntry, Record]


def files(manifest: Manifest) -> list[str]:
    schedules = [*schedule_file_names(manifest), *schedule_file_names(manifest, "_exact")]
    return ["tasks.csv", "allocation.csv", *schedules, "path.png"]


def add_routes(report: Report, results: Results, contests: list[Contest]) -> None:
    winners = [(c.case, min(runs, key=_COST)) for c in contests for runs in c.runs.values()]
    by_problem: dict[str, Winner] = {}
    for case, record in winners:
        if case.problem not in by_problem or record.result < by_problem[case.problem][1].result:
            by_problem[case.problem] = case, record
    best = list(by_problem.values())
    solved = [(case, exact) for case, _ in best if (exact := results.exact(case))]
    report.csv_files |= stacked_schedule_files(results, best)
    report.csv_files |= stacked_schedule_files(results, solved, "_exact")
    if results.manifest.scenarios:
        _add_tasks_and_gates(report, results, best, winners)
    if not contests[0].case.labels:
        rows = [row for _, record in winners for row in _route_rows(record)]
        report.details.append(Table.of("Each algorithm's best route", rows))
    if len(best) == 1:
        _add_best(report, results, *best[0])


def _route_rows(record: Record) -> list[Row]:
    """With a fleet, one for each ETV."""
    route, named = record.route, {"algorithm": record.algorithm, "result": record.result}
    if not route.etvs:
        return [{**named, "route": list(route.ids)}]
    tasks = list(zip(route.ids, route.etvs, strict=True))
    return [
        {**named, "ETV": etv, "route": [task for task, own in tasks if own == etv]}
        for etv in sorted(set(route.etvs))
    ]


def _add_tasks_and_gates(
    report: Report, results: Results, best: list[Winner], winners: list[Winner]
) -> None:
    scenarios = results.manifest.scenarios
    same_tasks = len({scenario.tasks for scenario in scenarios.values()}) == 1
    tasks = _stacked(
        best[:1] if same_tasks else best, lambda case, _: task_rows(scenarios[case.problem].tasks)
    )
    allocation = [
        {**case.labels, "algorithm": record.algorithm, "gate": gate, "tasks": ids}
        for case, record in winners
        for gate, ids in tasks_by_gate(scenarios[case.problem].terminal, record).items()
        if ids
    ]
    report.csv_files |= {"tasks": tasks, "allocation": Table.of("Allocation", allocation)}
    if not best[0][0].labels:
        report.details += [
            Table.of("Table 5: the tasks", tasks.rows).head(_MOST_TASKS_SHOWN, "tasks.csv"),
            Table.of("Tables 6b–9b: the gates of each best route", allocation),
        ]


def _add_best(report: Report, results: Results, case: CaseEntry, record: Record) -> None:
    origin = {**case.labels, "algorithm": record.algorithm, "run": record.run}
    report.data["best"] = origin | answer_data(results, case, record)
    if exact := results.exact(case):
        report.data["exact"] = answer_data(results, case, exact) | proof_data(exact, exact)
    if scenario := results.scenario(case):
        schedule = results.schedule(case, record)
        which = f"The best run, number {record.run} of {record.algorithm}"
        draw = partial(draw_path, scenario=scenario, schedule=schedule)
        report.plots.append(Plot("path", f"{which}. {path_caption(scenario, schedule)}", draw))
        report.replays.append(Replay(which, scenario, schedule))
        if exact:
            report.replays.append(Replay("The solver's", scenario, results.schedule(case, exact)))


def _stacked(winners: list[Winner], rows_of: Callable[[CaseEntry, Record], Iterable[Row]]) -> Table:
    """Swept settings get columns only where they must tell several problems apart."""
    rows = (
        {**(case.labels if len(winners) > 1 else {}), **row}
        for case, record in winners
        for row in rows_of(case, record)
    )
    return Table.of("", rows)
