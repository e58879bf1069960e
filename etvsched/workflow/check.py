"""What `check` shows: how the tables were understood, or how to make them readable."""

from collections.abc import Iterator, Sequence
from typing import Any

from etvsched.inputs.config import Config
from etvsched.inputs.drafting.advice import advise
from etvsched.inputs.loading.scenario_reader import known_terminal
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.tables.table import Origin
from etvsched.inputs.tables.table import Table as InputTable
from etvsched.model.scenario import Scenario
from etvsched.model.slot_format import slot_codes
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.report.document import Report
from etvsched.report.schedule.clock import Clock, duration
from etvsched.report.schedule.odd_times import odd_times, task_times
from etvsched.report.table import Prose, Row, Table
from etvsched.wording import count, some
from etvsched.workflow.check_rules import rule_data, rule_findings, rule_tables

_FIRST_TASKS = 10
_SAMPLES = 4


def describe(config: Config) -> Report:
    """How a configuration that loads was understood."""
    scenario, contents = config.subject, config.contents
    report = Report(config.name, data={"tasks": [], "skipped_rows": 0})
    if not isinstance(scenario, Scenario):
        report.findings.append(f"An instance file with {count(len(config.ids), 'job')}.")
        return report
    tables = contents.tables
    report.tables = [*(_sources(table) for table in tables if table.origins)]
    report.tables.append(_first_tasks(scenario, contents.as_given))
    report.tables += rule_tables(scenario)
    report.findings = [*_findings(scenario), *rule_findings(scenario), *contents.notes]
    report.caveats = [text for text in contents.unread_that_matter if text not in config.warnings]
    report.caveats += odd_times(scenario)
    report.data = {
        "skipped_rows": len(tables[0].left_out),
        "skipped_stock_rows": sum(len(table.left_out) for table in tables[1:]),
        "tasks": list(map(_as_data, contents.as_given)),
        **rule_data(scenario),
        "outages": config.outages.as_settings(),
        "warnings": [*config.warnings, *report.caveats],
    }
    return report


def suggest(root: Node, complaints: Sequence[str]) -> tuple[Report, str] | None:
    """The headings of the tables that the `complaints` are about, and a `table:` block for them."""
    if not (advice := advise(root, known_terminal(root), complaints)):
        return None
    report = Report("Headings")
    for sample in advice.samples:
        rows = [
            {
                "heading": heading,
                "guess": ", ".join(advice.read_as.get((sample.where, heading), ())),
                "values": Prose(some([value[:40] for value in values if value], _SAMPLES, " | ")),
            }
            for heading, values in sample.values.items()
        ]
        report.tables.append(Table.of(f"The headings of {sample.where}", rows))
    report.findings = [
        "A draft to paste into the configuration. It is a guess: go through each line and its "
        "comment, and run check again."
    ]
    return report, advice.block


def _sources(table: InputTable) -> Table:
    rows = [{"column": name, "source": _source(o)} for name, o in table.origins.items()]
    notes = [f"Not read: {some(table.unread, 30)}."] if table.unread else []
    return Table.of(f"The columns of {table.source}", rows).styled({}, *notes)


def _source(origin: Origin) -> str:
    text = " + ".join(origin.headings)
    if origin.shift:
        text += f", {duration(abs(origin.shift))} {'earlier' if origin.shift < 0 else 'later'}"
    return text


def _first_tasks(scenario: Scenario, tasks: Sequence[Task]) -> Table:
    clock, code_of = Clock.of(scenario.rules), slot_codes(scenario.terminal)
    rows: list[Row] = []
    for task in tasks[:_FIRST_TASKS]:
        row = _as_data(task)
        times = {name: row.pop(name) for name in ("release", "due")}
        row["slot_code"] = code_of and row["slot"] and code_of(task.slot)
        row |= {"gate": "|".join(task.gates), "after": "|".join(task.after)}
        row["priority"] = f"{task.priority:g}" if scenario.has_priorities else None
        row["etv"] = "|".join(map(str, task.etvs))
        for name, at in times.items():
            row[name] = clock.cell(at) if clock.start_time and at is not None else at
        rows.append(row)
    columns = [name for name in rows[0] if any(row[name] not in (None, "") for row in rows)]
    title = f"The first {_FIRST_TASKS} tasks" if len(tasks) > _FIRST_TASKS else "The tasks"
    return Table.of(title, rows, columns).styled(".1f")


def _as_data(task: Task) -> dict[str, Any]:
    row: dict[str, Any] = {"id": task.id, "direction": task.direction}
    row |= {"load": task.load, "zone": task.zone}
    slot = None if task.slot == OPEN else str(task.slot)
    row |= {"slot": slot, "release": task.release, "due": task.due}
    return row | {"handling_time": task.handling_time, "priority": task.priority}


def _findings(scenario: Scenario) -> Iterator[str]:
    tasks, clock = scenario.tasks, Clock.of(scenario.rules)
    stores = sum(task.direction == "inbound" for task in tasks)
    yield (
        f"{count(len(tasks), 'task')}: {count(stores, 'store')} and "
        f"{count(len(tasks) - stores, 'retrieval')}, "
        f"{sum(task.due is not None for task in tasks):,} with a deadline."
    )
    if scenario.stock:
        yield f"The rack holds {count(len(scenario.stock.loads), 'load')} at the start."
    if not (times := task_times(scenario)):
        yield "No task has a release or a deadline."
    elif times[0] < times[-1] and times[-1] > 0:
        first = max(times[0], 0.0)
        zone = f" ({clock.time_zone})" if clock.time_zone and clock.start_time else ""
        hours = clock.stretch(first, times[-1])
        yield f"The times cover {duration(times[-1] - first)}, {hours}{zone}."
