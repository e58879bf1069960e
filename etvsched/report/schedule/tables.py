"""One schedule as tables for people."""

import math
from dataclasses import replace

from etvsched.model.delays import gate_waits
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.model.slot_format import slot_codes
from etvsched.model.time_use import TimeUse, time_use
from etvsched.report.contents.schedules import DURATIONS, priority_cell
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
_OUTAGE_NOTE = "Out of service: in an outage, or on the way to where it parks."
_HINDRANCES = "waiting_for_gates", "out_of_service"


def moves_table(scenario: Scenario, schedule: Schedule) -> Table:
    """A row for each task, in the order of the schedule."""
    clock, rows = Clock.of(scenario.rules), []
    waits, code_of = gate_waits(scenario, schedule), slot_codes(scenario.terminal)

    def place(step: Step, position: Position) -> str:
        """A terminal with slot codes of its own knows no row-layer-column, for gates either."""
        if code_of is None:
            return str(position)
        return code_of(position) if position == step.task.slot else step.gate

    for number, step in enumerate(schedule.steps, 1):
        row: Row = {"step": number, "etv": scenario.fleet and step.etv, "task": step.task.id}
        row |= {"load": step.task.load, "direction": step.task.direction}
        row |= {"from": place(step, step.pickup), "to": place(step, step.dropoff)}
        row["gate"] = step.gate
        row |= {"start": step.start, "empty": step.empty, "waiting": step.waiting}
        row |= {"for_gate": waits[step.task.id].seconds if step.task.id in waits else 0.0}
        row |= {"loaded": step.loaded, "own_handling": step.task.handling_time}
        row |= {"finish": step.finish, "late": step.tardiness, **priority_cell(scenario, step.task)}
        rows.append(row | {"finish_clock": clock.start_time and clock.cell(step.finish)})
    optional = "etv", "load", "waiting", "for_gate", "own_handling", "late", "finish_clock"
    table = _styled(_without_blank("Schedule (s)", rows, *optional))
    return replace(table, full_file="schedule.csv", max_console_rows=_CONSOLE_STEPS)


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
        row |= {"lateness": step.tardiness, **priority_cell(scenario, step.task)}
        rows.append(row | {"must_follow": predecessors.get(step.task.id, [])})
    table = _without_blank("Late tasks, the worst first (s)", rows, "load", "must_follow")
    notes = [_PRECEDENCE_NOTE, _LOAD_NOTE] if scenario.stock else [_PRECEDENCE_NOTE]
    table = _styled(table, *notes * ("must_follow" in table.columns))
    return replace(table, full_file="schedule.csv", max_console_rows=_CONSOLE_LATE_TASKS)


def time_split(schedule: Schedule) -> dict[str, float]:
    """The seconds of empty travel, waiting, loaded travel and handling, over all ETVs."""
    return {name: math.fsum(getattr(s, name) for s in schedule.steps) for name in DURATIONS}


def time_use_rows(scenario: Scenario, schedule: Schedule) -> list[Row]:
    """A row for each ETV. Gates and outages are in it only where the scenario has such rules."""
    hindered = scenario.has_delaying_rules or schedule.route.parkings
    if not (hindered or scenario.fleet):
        return []
    names = [name for name in TimeUse._fields if hindered or name not in _HINDRANCES]
    return [{name: getattr(use, name) for name in names} for use in time_use(scenario, schedule)]


def time_split_table(schedule: Schedule, uses: list[Row]) -> Table:
    """A lone ETV's activities with their shares of the makespan. `uses` are its `time_use_rows`."""
    split = time_split(schedule)
    for use in uses:
        del split["waiting"]
        split |= {name.replace("_", " "): round(use[name], 6) for name in (*_HINDRANCES, "idle")}
    rows = [
        {"activity": name, "seconds": seconds, "share_percent": 100 * seconds / schedule.makespan}
        for name, seconds in split.items()
        if seconds
    ]
    columns = ("activity", "seconds", "share_percent")
    return Table.of("Where the time goes", rows, columns).styled({"share_percent": ".1f"})


def etv_table(rows: list[Row], makespan: float) -> Table:
    """The `time_use_rows`, with each ETV's share of the makespan at work."""
    shares = [{**row, "work_percent": 100 * row["at_work"] / (makespan or 1)} for row in rows]
    table = _without_blank("Each ETV (s)", shares, *rows[0].keys() & _HINDRANCES)
    return table.styled(".1f", _ETV_NOTE, *[_OUTAGE_NOTE] * ("out_of_service" in table.columns))


def _styled(table: Table, *notes: str) -> Table:
    return table.styled(dict.fromkeys(table.columns, ".1f") | {"priority": "g"}, *notes)


def _without_blank(title: str, rows: list[Row], *optional: str) -> Table:
    blank = [name for name in optional if not any(row[name] for row in rows)]
    return Table.of(title, rows, [name for name in rows[0] if name not in blank])
