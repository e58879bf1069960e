"""One schedule as tables for people."""

import math
from dataclasses import replace

from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.contents.schedules import DURATIONS
from etvsched.report.schedule.clock import Clock
from etvsched.report.table import Row, Table

_CONSOLE_STEPS, _CONSOLE_LATE_TASKS = 100, 10  # longer lists are cut short on the console
_PRECEDENCE_NOTE = (
    "A task must follow those in its after cell and, under model.slot_order: listed, "
    "those above it in the table that use its slot."
)
_LOAD_NOTE = "A load is fetched only after it has been stored."
_ETV_NOTE = (
    "At work: direct moves, loading and unloading. Giving way: held up by another ETV, or driving "
    "out of its way. Idle: with no task that it could start."
)


def moves_table(scenario: Scenario, schedule: Schedule) -> Table:
    """A row for each task, in the order of the schedule."""
    clock, rows = Clock.of(scenario.rules), []
    for number, step in enumerate(schedule.steps, 1):
        row: Row = {"step": number, "etv": scenario.fleet and step.etv, "task": step.task.id}
        row |= {"load": step.task.load, "direction": step.task.direction}
        row |= {"from": str(step.pickup), "to": str(step.dropoff), "gate": step.gate}
        row |= {"start": step.start, "empty": step.empty, "waiting": step.waiting}
        row |= {"loaded": step.loaded, "finish": step.finish, "late": step.tardiness}
        rows.append(row | {"finish_clock": clock.start_time and clock.cell(step.finish)})
    table = _without_blank("Schedule (s)", rows, "etv", "load", "waiting", "late", "finish_clock")
    return replace(table.styled(".1f"), full_file="schedule.csv", max_console_rows=_CONSOLE_STEPS)


def late_table(scenario: Scenario, schedule: Schedule) -> Table:
    """The late tasks, the worst first, each with the tasks that it must follow."""
    clock = Clock.of(scenario.rules)
    predecessors: dict[str, list[str]] = {}
    for earlier, later in scenario.precedence:
        predecessors.setdefault(scenario.ids[later], []).append(scenario.ids[earlier])
    rows = []
    for step in sorted((s for s in schedule.steps if s.tardiness), key=lambda s: -s.tardiness):
        times = {"due": step.task.due or 0.0, "finish": step.finish}
        row: Row = {"task": step.task.id, "load": step.task.load}
        row |= {name: clock.cell(at) for name, at in times.items()} if clock.start_time else times
        row |= {"lateness": step.tardiness, "must_follow": predecessors.get(step.task.id, [])}
        rows.append(row)
    table = _without_blank("Late tasks, the worst first (s)", rows, "load", "must_follow")
    notes = [_PRECEDENCE_NOTE, _LOAD_NOTE] if scenario.stock else [_PRECEDENCE_NOTE]
    table = table.styled(".1f", *notes * ("must_follow" in table.columns))
    return replace(table, full_file="schedule.csv", max_console_rows=_CONSOLE_LATE_TASKS)


def time_split(schedule: Schedule) -> dict[str, float]:
    """The seconds of empty travel, waiting, loaded travel and handling, over all ETVs."""
    return {name: math.fsum(getattr(s, name) for s in schedule.steps) for name in DURATIONS}


def time_split_table(schedule: Schedule) -> Table:
    """`time_split`, with each activity's share of the makespan."""
    rows = [
        {"activity": name, "seconds": seconds, "share_percent": 100 * seconds / schedule.makespan}
        for name, seconds in time_split(schedule).items()
        if seconds
    ]
    columns = ("activity", "seconds", "share_percent")
    return Table.of("Where the time goes", rows, columns).styled({"share_percent": ".1f"})


def etv_table(rows: list[Row], makespan: float) -> Table:
    """The rows of `time_use`, with each ETV's share of the makespan at work."""
    shares = [{**row, "work_percent": 100 * row["at_work"] / (makespan or 1)} for row in rows]
    return Table.of("Each ETV (s)", shares).styled(".1f", _ETV_NOTE)


def _without_blank(title: str, rows: list[Row], *optional: str) -> Table:
    blank = [name for name in optional if not any(row[name] for row in rows)]
    return Table.of(title, rows, [name for name in rows[0] if name not in blank])
