"""The part of `run`'s report that shows tasks, best routes and their gates."""

from functools import partial
from operator import attrgetter

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.contents import schedules
from etvsched.report.contents.schedules import schedule_file_names, task_rows, tasks_by_gate
from etvsched.report.contents.solve import proof_data, schedule_data
from etvsched.report.contents.trials import CaseRuns
from etvsched.report.document import Plot, Replay, Report
from etvsched.report.figures.schedule.path import draw_path, path_caption
from etvsched.report.table import Row, Table

_MAX_TASKS_SHOWN = 100

CaseRecord = tuple[CaseEntry, Record]


def files(manifest: Manifest) -> list[str]:
    """The names of the files that `add_routes` may add."""
    names = [*schedule_file_names(manifest), *schedule_file_names(manifest, "_exact")]
    return ["tasks.csv", "allocation.csv", *names, "path.png"]


def add_routes(report: Report, results: Results, groups: list[CaseRuns]) -> None:
    """Add each algorithm's best route, and the best and the solver's schedule of each problem."""
    best_runs = [
        (c.case, min(runs, key=attrgetter("result"))) for c in groups for runs in c.runs.values()
    ]
    by_problem: dict[str, CaseRecord] = {}
    for case, record in best_runs:
        if case.problem not in by_problem or record.result < by_problem[case.problem][1].result:
            by_problem[case.problem] = case, record
    best = list(by_problem.values())
    solved = [(case, exact) for case, _ in best if (exact := results.exact(case))]
    report.csv_files |= schedules.stacked_schedule_files(results, best)
    report.csv_files |= schedules.stacked_schedule_files(results, solved, "_exact")
    if results.manifest.scenarios:
        _add_tasks_and_gates(report, results, best, best_runs)
    if not groups[0].case.labels:
        rows = [row for _, record in best_runs for row in _route_rows(record)]
        report.details.append(Table.of("Each algorithm's best route", rows))
    if len(best) == 1:
        _add_best(report, results, *best[0])


def _route_rows(record: Record) -> list[Row]:
    """The record's route as one row, or with a fleet as a row for each ETV."""
    route, named = record.route, {"algorithm": record.algorithm, "result": record.result}
    if not route.etvs:
        return [{**named, "route": list(route.ids)}]
    tasks = list(zip(route.ids, route.etvs, strict=True))
    return [
        {**named, "ETV": etv, "route": [task for task, own in tasks if own == etv]}
        for etv in sorted(set(route.etvs))
    ]


def _add_tasks_and_gates(
    report: Report, results: Results, best: list[CaseRecord], best_runs: list[CaseRecord]
) -> None:
    scenarios = results.manifest.scenarios
    same_tasks = len({scenario.tasks for scenario in scenarios.values()}) == 1
    distinct = [case for case, _ in (best[:1] if same_tasks else best)]
    rows = [
        {**(case.labels if len(distinct) > 1 else {}), **row}
        for case in distinct
        for row in task_rows(scenarios[case.problem].tasks)
    ]
    tasks = Table.of("Table 5: the tasks", rows)
    allocation = [
        {**case.labels, "algorithm": record.algorithm, "gate": gate, "tasks": ids}
        for case, record in best_runs
        for gate, ids in tasks_by_gate(scenarios[case.problem].terminal, record).items()
        if ids
    ]
    report.csv_files |= {"tasks": tasks, "allocation": Table.of("Allocation", allocation)}
    if not best[0][0].labels:
        report.details += [
            tasks.head(_MAX_TASKS_SHOWN, "tasks.csv"),
            Table.of("Tables 6b–9b: the gates of each best route", allocation),
        ]


def _add_best(report: Report, results: Results, case: CaseEntry, record: Record) -> None:
    origin = {**case.labels, "algorithm": record.algorithm, "run": record.run}
    report.data["best"] = origin | schedule_data(results, case, record)
    if exact := results.exact(case):
        report.data["exact"] = schedule_data(results, case, exact) | proof_data(exact, exact)
    if scenario := results.scenario(case):
        schedule = results.schedule(case, record)
        which = f"The best run, number {record.run} of {record.algorithm}"
        draw = partial(draw_path, scenario=scenario, schedule=schedule)
        report.plots.append(Plot("path", f"{which}. {path_caption(scenario, schedule)}", draw))
        report.replays.append(Replay(which, scenario, schedule))
        if exact:
            report.replays.append(Replay("The solver's", scenario, results.schedule(case, exact)))
