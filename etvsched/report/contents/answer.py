"""The report of `solve` and of `score`: one schedule, and how good it is."""

from functools import partial
from typing import Any

from etvsched.experiment.statistics.samples import gap_percent
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.contents import schedules
from etvsched.report.contents.wording import amount, bound_name, cost_name, cycle_caveats
from etvsched.report.document import Plot, Report
from etvsched.report.figures.path import draw_path
from etvsched.report.table import Row, Table
from etvsched.terminal.scenario import Scenario
from etvsched.terminal.schedule import Schedule
from etvsched.wording import above, count, some

_MOST_LATE_NAMED = 8
_PRECEDENCE_NOTE = (
    "A task must follow those in its after cell and, under model.slot_order: listed, "
    "those above it in the table that use its slot."
)


def files(_: Manifest) -> list[str]:
    return ["schedule.csv", "gates.csv", "path.png"]


def build(results: Results) -> Report | None:
    manifest, case = results.manifest, results.manifest.cases[0]
    exact, given, solving = results.exact(case), results.given(case), manifest.command == "solve"
    record = exact if solving else given
    if record is None:
        return None
    title = f"{manifest.name}: {'the best schedule found' if solving else 'a given sequence'}"
    report = Report(title, caveats=cycle_caveats(results), data=answer_data(results, case, record))
    report.csv_files["schedule"] = Table.of(
        "Schedule", schedules.schedule_rows(results, case, record)
    )
    scenario = results.scenario(case)
    if scenario:
        _add_schedule(report, scenario, record, results.schedule(case, record))
    else:
        report.findings.append(f"The route costs {amount(results, record.result)}.")
        report.details.append(Table.of("Route", [{"nodes": list(record.route.ids)}]))
    if exact:
        _add_bound(report, results, record, exact)
    if solving and given and scenario:
        _add_saving(report, record, given, cost_name(results).removesuffix(" (s)"))
    return report


def answer_data(results: Results, case: CaseEntry, record: Record) -> dict[str, Any]:
    """What the JSON of `solve` and of `score` has in common."""
    schedule = results.schedule(case, record) if results.scenario(case) else None
    return {
        "total_time": schedule.total_time if schedule else record.result,
        "total_lateness": schedule.total_lateness if schedule else 0.0,
        "objective": record.result,
        "route": list(record.route.ids),
        "gates": schedule.gates if schedule else {},
        "late_tasks": schedule.late_tasks if schedule else {},
    }


def proof_data(record: Record, exact: Record) -> dict[str, Any]:
    gap = gap_percent(record.result, exact.proof.lower_bound)
    return {
        "lower_bound": exact.proof.lower_bound,
        "gap_percent": gap,
        "status": "optimal" if exact.proof.optimal and gap == 0 else "feasible",
        "solve_seconds": exact.seconds,
    }


def _add_schedule(report: Report, scenario: Scenario, record: Record, schedule: Schedule) -> None:
    terminal = scenario.terminal
    loads = {gate: len(ids) for gate, ids in schedules.tasks_by_gate(terminal, record).items()}
    gates = Table.of("Load on each gate", ({"gate": g, "tasks": n} for g, n in loads.items()))
    report.csv_files["gates"] = gates
    report.data |= {"time_split": schedules.time_split(schedule), "gate_loads": loads}
    report.details += [schedules.moves_table(schedule, scenario.rules.start_time), gates]
    report.tables.append(schedules.time_split_table(schedule))
    draw = partial(draw_path, terminal=terminal, schedule=schedule)
    report.plots.append(Plot("path", "The ETV's path across the rack, and over time.", draw))
    tasks = count(len(schedule.steps), "task")
    report.findings.append(f"Total time for {tasks}: {schedule.total_time:.3f} s.")
    if schedule.late_tasks:
        _add_lateness(report, scenario, schedule)
    elif any(task.due is not None for task in scenario.tasks):
        report.findings.append("Every task is on time.")


def _add_lateness(report: Report, scenario: Scenario, schedule: Schedule) -> None:
    late = sorted((s for s in schedule.steps if s.lateness), key=lambda step: -step.lateness)
    rows: list[Row] = [
        {"task": s.task.id, "due": s.task.due, "finish": s.finish, "lateness": s.lateness}
        for s in late
    ]
    leaders: dict[str, list[str]] = {}
    for earlier, later in scenario.precedence:
        leaders.setdefault(scenario.ids[later], []).append(scenario.ids[earlier])
    if leaders.keys() & schedule.late_tasks.keys():
        rows = [row | {"must_follow": leaders.get(row["task"], [])} for row in rows]
    notes = [_PRECEDENCE_NOTE] * ("must_follow" in rows[0])
    report.tables.append(Table.of("Late tasks (s)", rows).styled({}, *notes))
    named = some([f"{s.task.id} by {s.lateness:.1f} s" for s in late], _MOST_LATE_NAMED)
    report.findings += [
        f"{count(len(late), 'task')} late: {named}.",
        f"Objective: {schedule.objective:.3f} s, the total time plus "
        f"{schedule.lateness_weight:g} × {schedule.total_lateness:.3f} s of lateness.",
    ]


def _add_bound(report: Report, results: Results, record: Record, exact: Record) -> None:
    proof = proof_data(record, exact)
    report.data |= proof
    report.gaps["the schedule"] = proof["gap_percent"]
    bound = f"the {bound_name(exact)} of {amount(results, exact.proof.lower_bound)}"
    if proof["status"] == "optimal":
        finding = f"This is optimal, proven in {exact.seconds:.2f} s."
    elif record is exact:
        finding = (
            f"This is feasible, and {above(proof['gap_percent'], bound)} after "
            f"{exact.seconds:.1f} s. A longer --time-limit may narrow the gap."
        )
    else:
        finding = f"This is {above(proof['gap_percent'], bound)}."
    report.findings.append(finding)


def _add_saving(report: Report, record: Record, table_order: Record, cost: str) -> None:
    saving = table_order.result - record.result
    percent = 100 * saving / table_order.result if table_order.result else 0.0
    report.data |= {"table_order_objective": table_order.result, "saving_percent": percent}
    report.findings.append(
        f"It saves {saving:.3f} s ({percent:.1f}%) of the {cost} of the table's order, "
        f"{table_order.result:.3f} s."
    )
