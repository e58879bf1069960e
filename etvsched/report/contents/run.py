"""The report of `run`: the paper's Tables 5–10 and Figure 2."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter

from etvsched.experiment.statistics import samples as statistics
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.contents import schedules, trials
from etvsched.report.contents.printed import printed_beside, side_by_side
from etvsched.report.contents.schedules import schedule_file_names, task_rows, tasks_by_gate
from etvsched.report.contents.solve import proof_data, schedule_data
from etvsched.report.contents.trials import CaseRuns
from etvsched.report.contents.wording import (
    amount,
    bound_name,
    cost_name,
    cycle_caveats,
    describe,
    objective_settings,
)
from etvsched.report.document import Plot, Replay, Report
from etvsched.report.figures.boxes import draw_boxes
from etvsched.report.figures.convergence import draw_convergence
from etvsched.report.figures.schedule.path import draw_path, path_caption
from etvsched.report.figures.sweep import draw_sweep
from etvsched.report.schedule.gate_waits import gate_table
from etvsched.report.table import Row, Table
from etvsched.wording import above, listed

_MAX_RUNS_SHOWN = 50
_COLUMNS = "runs", "min", "max", "mean", "std", "mean_iteration", "mean_seconds"
_FORMATS = {"mean_iteration": ".0f", "mean_evaluations": ",.0f"}
_MAX_TASKS_SHOWN = 100

CaseRecord = tuple[CaseEntry, Record]


def files(manifest: Manifest) -> list[str]:
    names = [*schedule_file_names(manifest), *schedule_file_names(manifest, "_exact")]
    plots = "path.png", "figure2.png", "convergence.png", "sweep.png"
    return [*trials.FILES, "tasks.csv", "allocation.csv", *names, *plots]


def build(results: Results) -> Report | None:
    if not (groups := trials.runs_by_case(results)):
        return None
    rows = [row for group in groups for row in _summary_rows(results, group)]
    labels = list(groups[0].case.labels)
    report = Report(f"{results.manifest.name}: the algorithms compared")
    report.caveats += cycle_caveats(results)
    for row in rows:
        if row["gap_percent"] is not None:
            report.gaps[f"the mean of {_name(row, labels)}"] = row["gap_percent"]
    trials.add_trials(report, results, groups, rows)
    (_add_sweep if labels else _add_single)(report, results, groups, rows)
    _add_routes(report, results, groups)
    if not labels:
        report.details.append(_runs_table(groups[0]))

    comparable: dict[str, list[Row]] = {}
    for row in rows:
        objective = describe({name: row[name] for name in objective_settings(labels)})
        comparable.setdefault(objective, []).append(row)
    report.findings += [_lowest_mean(results, groups, each) for each in comparable.values()]
    return report


def _lowest_mean(results: Results, groups: list[CaseRuns], rows: list[Row]) -> str:
    best, labels = min(rows, key=lambda row: row["mean"]), list(groups[0].case.labels)
    finding = f"{_name(best, labels)} has the lowest mean, {amount(results, best['mean'])}"
    group = next(c for c in groups if c.case.labels.items() <= best.items())
    if exact := results.exact(group.case):
        bound = f"{bound_name(exact)} of {amount(results, exact.proof.lower_bound)}"
        finding += f", {above(best['gap_percent'], f'the {bound}', '.3f')}"
    if level := group.not_beaten_by(best["algorithm"]):
        finding += f". It is not significantly better than {listed(level)}"
    return f"{finding}."


def _summary_rows(results: Results, group: CaseRuns) -> Iterator[Row]:
    exact = results.exact(group.case)
    for algorithm, mean in group.means.items():
        yield {
            **group.case.labels,
            "algorithm": algorithm,
            **group.summary(algorithm, _COLUMNS),
            "gap_percent": exact and statistics.gap_percent(mean, exact.proof.lower_bound),
            "mean_evaluations": group.mean_of(algorithm, "evaluations"),
            "lower_bound": exact and exact.proof.lower_bound,
            "bound_is_optimum": exact and exact.proof.optimal,
            **printed_beside(results.manifest, group.case, algorithm),
        }


def _add_single(report: Report, results: Results, groups: list[CaseRuns], rows: list[Row]) -> None:
    (group,), unit = groups, cost_name(results)
    exact = results.exact(group.case)
    bound = (bound_name(exact), exact.proof.lower_bound) if exact else None
    bound_row = [{"algorithm": bound[0], "min": bound[1]}] if bound else []
    table = Table.of(f"Table 10: {unit}", [*rows, *bound_row])
    report.tables.append(_display_table(table, groups, "lower_bound", "bound_is_optimum"))
    gaps = {row["algorithm"]: row["gap_percent"] for row in rows if exact}
    draw = partial(draw_boxes, results=group.costs, gaps=gaps, unit=unit, bound=bound)
    report.plots.append(Plot("figure2", trials.BOXES_CAPTION, draw))
    draw = partial(draw_convergence, curves=group.curves, title="", unit=unit, bound=bound)
    report.plots.append(Plot("convergence", f"Convergence: the {trials.BAND_CAPTION}", draw))


def _add_sweep(report: Report, results: Results, groups: list[CaseRuns], rows: list[Row]) -> None:
    unit, settings = cost_name(results), list(groups[0].case.labels)
    table = Table.of(f"Table 10 at each point of the sweep: {unit}", rows)
    report.tables.append(_display_table(table, groups, "bound_is_optimum"))
    draw = partial(draw_sweep, summary=rows, settings=settings, title="", unit=unit)
    report.plots.append(Plot("sweep", trials.SWEEP_CAPTION, draw))


def _display_table(table: Table, groups: list[CaseRuns], *left_out: str) -> Table:
    shown = table.select(name for name in table.columns if name not in left_out)
    return side_by_side(shown.styled(_FORMATS, *trials.verdicts(groups)))


def _runs_table(group: CaseRuns) -> Table:
    rows: dict[int, Row] = {}
    for algorithm, runs in group.runs.items():
        for run in runs:
            row = rows.setdefault(run.run, {"run": run.run})
            row[algorithm] = run.result
            row[f"{algorithm}_iteration"] = run.search.convergence_iteration
    title = "Tables 6a–9a: each run's result and convergence iteration"
    table = Table.of(title, (rows[run] for run in sorted(rows)))
    return table.head(_MAX_RUNS_SHOWN, "trials.csv")


def _name(row: Row, labels: list[str]) -> str:
    point = describe({label: row[label] for label in labels})
    return f"{row['algorithm']} at {point}" if point else str(row["algorithm"])


def _add_routes(report: Report, results: Results, groups: list[CaseRuns]) -> None:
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
        if scenario.restricted_gates:
            gates = gate_table(scenario, schedule)
            report.details.append(replace(gates, title=f"{which}. {gates.title}"))
        if exact:
            report.replays.append(Replay("The solver's", scenario, results.schedule(case, exact)))
