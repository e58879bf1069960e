"""Tasks and schedules as rows and tables."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from etvsched.experiment.store.manifest import CaseEntry
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.table import Row, Table
from etvsched.terminal.layout import Position, Terminal
from etvsched.terminal.schedule import Schedule
from etvsched.terminal.task import Task

_DAY = 86_400
_DURATIONS = ("empty", "waiting", "loaded", "handling")


def task_rows(tasks: Sequence[Task]) -> list[Row]:
    """In the form of a task table, with only the optional columns that some task uses."""
    rows: list[Row] = []
    for task in tasks:
        row = {"id": task.id, "direction": task.direction, **task.slot._asdict()}
        row |= {"gate": "|".join(task.gates) or None, "after": "|".join(task.after) or None}
        rows.append(row | {"release": task.release, "due": task.due})
    used = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    return [{name: row[name] for name in used} for row in rows]


def schedule_rows(results: Results, case: CaseEntry, record: Record) -> Iterator[Row]:
    """The rows of schedule.csv. An instance file has only its order."""
    scenario = results.scenario(case)
    if scenario is None:
        yield from ({"step": number, "id": job} for number, job in enumerate(record.route.ids, 1))
        return
    for number, step in enumerate(results.schedule(case, record).steps, 1):
        task = step.task
        row = {"step": number, "id": task.id, "direction": task.direction, "gate": step.gate}
        row |= task.slot._asdict()
        row |= _position("pickup", step.pickup) | _position("dropoff", step.dropoff)
        row |= {"start": step.start} | {f"{name}_time": getattr(step, name) for name in _DURATIONS}
        row |= {"finish": step.finish, "release": task.release, "due": task.due}
        row |= {"lateness": step.lateness}
        if start_time := scenario.rules.start_time:
            row["start_clock"] = clock_time(start_time, step.start)
            row["finish_clock"] = clock_time(start_time, step.finish)
        yield row


def moves_table(schedule: Schedule, start_time: str | None) -> Table:
    rows = []
    for number, step in enumerate(schedule.steps, 1):
        row: Row = {"step": number, "task": step.task.id, "direction": step.task.direction}
        row |= {"from": str(step.pickup), "to": str(step.dropoff), "gate": step.gate}
        row |= {"start": step.start, "empty": step.empty, "waiting": step.waiting}
        row |= {"loaded": step.loaded, "finish": step.finish, "late": step.lateness}
        rows.append(row | {"finish_clock": start_time and clock_time(start_time, step.finish)})
    idle = [
        name for name in ("waiting", "late", "finish_clock") if not any(row[name] for row in rows)
    ]
    table = Table.of("Schedule (s)", rows, [name for name in rows[0] if name not in idle])
    return table.styled(dict.fromkeys(table.columns, ".1f"))


def time_split(schedule: Schedule) -> dict[str, float]:
    return {name: math.fsum(getattr(s, name) for s in schedule.steps) for name in _DURATIONS}


def time_split_table(schedule: Schedule) -> Table:
    rows = [
        {"activity": name, "seconds": seconds, "share_percent": 100 * seconds / schedule.total_time}
        for name, seconds in time_split(schedule).items()
        if seconds
    ]
    columns = ("activity", "seconds", "share_percent")
    return Table.of("Where the time goes", rows, columns).styled({"share_percent": ".1f"})


def tasks_by_gate(terminal: Terminal, record: Record) -> dict[str, list[str]]:
    """Every gate, with its tasks in the order of the route."""
    tasks: dict[str, list[str]] = {gate: [] for gate in (*terminal.entrances, *terminal.exits)}
    for task_id, gate in zip(record.route.ids, record.route.gates, strict=True):
        tasks[gate].append(task_id)
    return tasks


def clock_time(start_time: str, seconds: float) -> str:
    """In the form of the shift's start: with a date, or as a time of day."""
    if "T" not in start_time:
        start = datetime.combine(date.min, time.fromisoformat(start_time))
        return f"{start + timedelta(seconds=round(seconds) % _DAY):%H:%M:%S}"
    try:
        return str(datetime.fromisoformat(start_time) + timedelta(seconds=round(seconds)))
    except OverflowError:
        return ""


def _position(name: str, position: Position) -> Row:
    return {f"{name}_{part}": value for part, value in position._asdict().items()}
