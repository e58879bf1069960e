"""What a replan adds to the report of `solve`: how it differs from the previous plan, and why."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from etvsched.experiment.store.manifest import CaseEntry
from etvsched.experiment.store.record import CARRY_ON, Trial
from etvsched.experiment.store.results import Results
from etvsched.model.layout import Position
from etvsched.model.previous import Change, changes
from etvsched.model.schedule import Schedule
from etvsched.model.slot_format import slot_codes
from etvsched.report.document import Report
from etvsched.report.schedule.clock import Clock, duration
from etvsched.report.schedule.comparison import comparison_table
from etvsched.report.table import Table
from etvsched.wording import count, listed

_CONSOLE_CHANGES = 30
_NOUNS = {"etv": "ETV", "gate": "gate", "slot": "slot", "time": "time"}


def add_changes(report: Report, results: Results, case: CaseEntry, schedule: Schedule) -> None:
    """For a schedule that was replanned. Its findings come first: people must be told of them."""
    now, begun, clock = schedule.route.now, list(schedule.route.begun), Clock.of(schedule.rules)
    if now is None:
        return
    report.data |= {"now": now, "begun": begun}
    findings = [_past(clock, now, len(begun), len(schedule.steps))] if now else []
    if begun and results.exact(case):
        report.caveats.append("The bound holds for the plans that keep the begun tasks.")
    if results.manifest.previous is not None:
        plans, scenario = (results.manifest.previous, schedule.steps), results.scenario(case)
        slot_name = (slot_codes(scenario.terminal) if scenario else None) or str
        found = list(changes(*plans, slot_name))
        rows = [change._asdict() for change in found]
        report.csv_files["changes"] = Table.of("Changes", rows, Change._fields)
        # JSON always names a slot as row-layer-column.
        report.data["changes"] = [change._asdict() for change in changes(*plans)]
        report.tables[:0] = [_table(schedule, found, slot_name)] if found else []
        findings.append(_summary(found))
    if record := results.records.get(Trial(case.problem, CARRY_ON, 1)):
        report.data["carry_on_objective"] = record.result
        carried_on, scenario = results.schedule(case, record), results.scenario(case)
        findings.append(_gain(schedule, carried_on))
        if scenario and carried_on.objective > schedule.objective:
            report.tables.append(comparison_table(scenario, schedule, {"carrying on": carried_on}))
    report.findings[:0] = findings


def _past(clock: Clock, now: float, begun: int, tasks: int) -> str:
    when = f"at {clock.moment(now)}" if clock.start_time else f"after {duration(now)}"
    return f"Replanned {when}, when {begun:,} of {count(tasks, 'task')} had begun."


def _summary(found: Sequence[Change]) -> str:
    if not found:
        return "Nothing changes."
    kinds = Counter[str](change.change for change in found)
    parts = [f"{kinds[kind]:,} {kind}" for kind in ("new", "cancelled") if kinds[kind]]
    parts += [
        f"{kinds[kind]:,} with another {noun}" for kind, noun in _NOUNS.items() if kinds[kind]
    ]
    summary = (
        f"The changes touch {count(len({each.id for each in found}), 'task')}: {listed(parts)}."
    )
    shifts = [(_shift(change), change.id) for change in found if change.change == "time"]
    if not shifts:
        return summary
    shift, task_id = max(shifts, key=lambda each: abs(each[0]))
    return f"{summary} Task {task_id} moves the most: {_later(shift)}."


def _gain(schedule: Schedule, carried_on: Schedule) -> str:
    saving = carried_on.objective - schedule.objective
    if saving <= 0:
        return "Nothing better was found than carrying on with the old plan."
    late, longer = len(carried_on.late_tasks), carried_on.makespan - schedule.makespan
    costs = [f"leave {count(late, 'task')} late"] * (late > len(schedule.late_tasks))
    costs += [f"end {duration(longer)} later"] * (longer > 0)
    if not math.isclose(saving, longer):
        costs.append(f"raise the objective by {saving:,.3f} s")
    return f"Carrying on with the old plan would {listed(costs)}."


def _table(
    schedule: Schedule, found: Sequence[Change], slot_name: Callable[[Position], str]
) -> Table:
    clock, steps = Clock.of(schedule.rules), {step.task.id: step for step in schedule.steps}

    def cell(value: object) -> object:
        if not isinstance(value, float):
            return None if value is None else str(value)
        return clock.cell(value) if clock.start_time else f"{value:.1f} s"

    def details(change: Change) -> str | None:
        if change.change == "new":
            step = steps[change.id]
            return f"ETV {step.etv}, gate {step.gate}, slot {slot_name(step.task.slot)}"
        return _later(_shift(change)) if change.change == "time" else None

    rows = [
        {"task": each.id, "change": each.change, "before": cell(each.before)}
        | {"after": cell(each.after), "details": details(each)}
        for each in found
    ]
    table = Table.of("Changes", rows).styled({}, "A time is the start of the loading.")
    return replace(table, full_file="changes.csv", max_console_rows=_CONSOLE_CHANGES)


def _shift(change: Change) -> float:
    return float(change.after or 0.0) - float(change.before or 0.0)


def _later(seconds: float) -> str:
    return f"{duration(abs(seconds))} {'later' if seconds > 0 else 'earlier'}"
