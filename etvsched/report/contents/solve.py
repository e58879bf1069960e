"""The report of `solve` and of `score`: one schedule, and how good it is."""

import math
from functools import partial
from typing import Any

from etvsched.experiment.statistics.samples import gap_percent
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.contents import schedules
from etvsched.report.contents.changes import add_changes
from etvsched.report.contents.wording import amount, bound_name, cost_name, cycle_caveats
from etvsched.report.document import Plot, Replay, Report
from etvsched.report.figures.schedule.gates import GATES_CAPTION, draw_gates
from etvsched.report.figures.schedule.path import draw_path, path_caption
from etvsched.report.figures.schedule.timeline import draw_backlog
from etvsched.report.schedule import comparison, gate_waits, outcome, tables
from etvsched.report.schedule.clock import Clock, duration
from etvsched.report.schedule.odd_times import odd_times
from etvsched.report.table import Table
from etvsched.wording import above, count

_MAX_QUOTED_GAP = 100  # percent; with weighted tardiness, a larger gap tells a planner nothing


def files(manifest: Manifest) -> list[str]:
    backlog = ["backlog.png"] * any(map(outcome.is_timed, manifest.scenarios.values()))
    gates = ["gates.png"] * any(each.restricted_gates for each in manifest.scenarios.values())
    figures = ["path.png", *backlog, *gates]
    changes = ["changes.csv"] * (manifest.previous is not None)
    return [*schedules.schedule_file_names(manifest), *changes, "gates.csv", *figures]


def build(results: Results) -> Report | None:
    manifest, case = results.manifest, results.manifest.cases[0]
    exact, given, solving = results.exact(case), results.given(case), manifest.command == "solve"
    record = exact if solving else given
    if record is None:
        return None
    title = f"{manifest.name}: {'the best schedule found' if solving else 'a given sequence'}"
    report = Report(
        title, caveats=cycle_caveats(results), data=schedule_data(results, case, record)
    )
    report.csv_files |= schedules.schedule_files(results, case, record)
    scenario = results.scenario(case)
    if scenario:
        schedule = results.schedule(case, record)
        report.findings += outcome.service(schedule)
        if Clock.of(scenario.rules).has_date:  # which is easily left at yesterday's
            report.caveats += odd_times(scenario)
        if solving and outcome.has_releases(scenario):
            _add_comparison(report, results, scenario, schedule)
        _add_schedule(report, scenario, schedule, exact)
    else:
        report.findings.append(f"The route costs {amount(results, record.result)}.")
        report.details.append(Table.of("Route", [{"nodes": list(record.route.ids)}]))
    if exact:
        _add_bound(report, results, record, exact)
    if solving and given and scenario:
        _add_saving(report, results, scenario, record, given)
    if scenario:
        add_changes(report, results, case, results.schedule(case, record))
    return report


def schedule_data(results: Results, case: CaseEntry, record: Record) -> dict[str, Any]:
    """The JSON keys that describe one schedule: its costs, route, gates, ETVs and slots."""
    scenario = results.scenario(case)
    schedule = results.schedule(case, record) if scenario else None
    steps = schedule.steps if schedule else ()
    data: dict[str, Any] = {
        "total_time": schedule.makespan if schedule else record.result,
        "total_lateness": schedule.total_tardiness if schedule else 0.0,
        "objective": record.result,
        "route": list(record.route.ids),
        "gates": schedule.gates if schedule else {},
        "late_tasks": schedule.late_tasks if schedule else {},
        "etvs": {step.task.id: step.etv for step in steps},
        "slots": {step.task.id: str(step.task.slot) for step in steps},
        "mean_wait": schedule.mean_wait if schedule else None,
        "longest_wait": max((step.wait for step in steps), default=None),
        "least_slack": schedule.least_slack if schedule else None,
    }
    if scenario and schedule and scenario.restricted_gates:
        data["gate_waits"] = gate_waits.time_lost(scenario, schedule)
        data |= gate_waits.total_time_lost(scenario, schedule)
    return data


def proof_data(record: Record, exact: Record) -> dict[str, Any]:
    """The JSON keys that hold `record` against the lower bound of the solver's record `exact`."""
    gap = gap_percent(record.result, exact.proof.lower_bound)
    return {
        "lower_bound": exact.proof.lower_bound,
        "gap_percent": gap,
        "status": "optimal" if exact.proof.optimal and gap == 0 else "feasible",
        "solve_seconds": exact.seconds,
        "least_lateness": exact.proof.least_tardiness,
        "overloads": [overload._asdict() for overload in exact.proof.overloads],
    }


def _add_comparison(
    report: Report, results: Results, scenario: Scenario, schedule: Schedule
) -> None:
    """First come, first served if the folder has it, and the table's order."""
    case = results.manifest.cases[0]
    records = {
        comparison.FIRST_COME: results.first_come(case),
        comparison.TABLE_ORDER: results.given(case),
    }
    others = {name: results.schedule(case, record) for name, record in records.items() if record}
    first_come = others.get(comparison.FIRST_COME)
    report.data["fifo"] = first_come and comparison.measures(scenario, first_come)
    if others:
        report.tables.append(comparison.comparison_table(scenario, schedule, others))
        report.findings.append(comparison.comparison_finding(schedule, *next(iter(others.items()))))


def _add_schedule(
    report: Report, scenario: Scenario, schedule: Schedule, exact: Record | None
) -> None:
    report.csv_files["gates"] = gates = gate_waits.gate_table(scenario, schedule)
    loads = {row["gate"]: row["tasks"] for row in gates.rows}
    report.data |= {"time_split": tables.time_split(schedule), "gate_loads": loads}
    report.details.append(tables.moves_table(scenario, schedule))
    if uses := tables.time_use_rows(scenario, schedule):
        report.data["time_use"] = uses
    if scenario.fleet:
        report.tables.append(tables.etv_table(uses, schedule.makespan))
    else:
        report.tables.append(tables.time_split_table(schedule, uses))
    (report.tables if report.data.get("waiting_for_gates") else report.details).append(gates)
    report.replays.append(Replay("", scenario, schedule))
    if outcome.is_timed(scenario):
        overloads = exact.proof.overloads if exact else ()
        draw = partial(draw_backlog, scenario=scenario, schedule=schedule, overloads=overloads)
        caption = "When each ETV carries a load, and how many released tasks wait."
        report.plots.append(Plot("backlog", caption, draw))
    if scenario.restricted_gates:
        draw = partial(draw_gates, scenario=scenario, schedule=schedule)
        report.plots.append(Plot("gates", GATES_CAPTION, draw))
    draw = partial(draw_path, scenario=scenario, schedule=schedule)
    report.plots.append(Plot("path", path_caption(scenario, schedule), draw))
    report.findings += outcome.operation(scenario, schedule)
    if schedule.late_tasks:
        _add_lateness(report, scenario, schedule, exact)
    report.findings += outcome.objective(schedule)


def _add_lateness(
    report: Report, scenario: Scenario, schedule: Schedule, exact: Record | None
) -> None:
    report.tables.append(tables.late_table(scenario, schedule))
    overload = outcome.overload(scenario, exact.proof) if exact else []
    report.findings += overload or outcome.backlog(scenario, schedule)
    if exact and (exact.proof.least_tardiness or not exact.proof.optimal):
        report.findings.append(outcome.unavoidable(schedule, exact.proof))


def _add_bound(report: Report, results: Results, record: Record, exact: Record) -> None:
    proof = proof_data(record, exact)
    report.data |= proof
    report.gaps["the schedule"] = gap = proof["gap_percent"]
    lowest = amount(results, exact.proof.lower_bound)
    bound = f"the {bound_name(exact)} of {lowest}"
    # Most of such a day's objective is the time until its last release, which no plan can change.
    in_seconds = any(map(outcome.has_releases, results.manifest.scenarios.values()))
    excess = duration(max(record.result - exact.proof.lower_bound, 0.0), math.ceil)
    if proof["status"] == "optimal":
        finding = f"This is optimal, proven in {exact.seconds:.2f} s."
    elif record is exact:
        enough = results.manifest.settings.get("stop_at_gap")
        advice = "A longer --time-limit may narrow the gap."
        if enough is not None and gap <= enough:
            advice = f"That is within --stop-at-gap {enough:g}."
        finding = f"This is feasible, and {above(gap, bound)} after {exact.seconds:.1f} s. {advice}"
        if in_seconds:
            finding = (
                f"This is not proven optimal: after {exact.seconds:.1f} s the objective is "
                f"{excess} above {bound}. {advice}"
            )
        if report.data["late_tasks"] and gap > _MAX_QUOTED_GAP:
            finding = (
                f"This is not proven optimal: after {exact.seconds:.1f} s the lower bound is "
                f"{lowest}. A longer --time-limit may lessen the lateness."
            )
    elif in_seconds:
        finding = f"The objective is {excess} above {bound}."
    else:
        finding = f"This is {above(gap, bound)}."
    report.findings.append(finding)


def _add_saving(
    report: Report, results: Results, scenario: Scenario, record: Record, table_order: Record
) -> None:
    saving = table_order.result - record.result
    percent = 100 * saving / table_order.result if table_order.result else 0.0
    report.data |= {"table_order_objective": table_order.result, "saving_percent": percent}
    if outcome.has_releases(scenario):  # the comparison says more
        return
    cost = cost_name(results).removesuffix(" (s)")
    if late := len(results.schedule(results.manifest.cases[0], table_order).late_tasks):
        saves = f"{percent:.1f}% of the {cost} of the table's order, "
        saves += f"which has {count(late, 'late task')}"
    else:
        saves = (
            f"{saving:.3f} s ({percent:.1f}%) of the {cost} of the table's order, "
            f"{table_order.result:.3f} s"
        )
    report.findings.append(f"It saves {saves}.")
