"""Tasks and schedules as the rows of CSV files."""

from collections.abc import Callable, Iterator, Sequence

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.model.delays import gate_waits
from etvsched.model.fleet import Motion
from etvsched.model.layout import Position, Terminal
from etvsched.model.placed import closing_stock
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.slot_format import slot_codes
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.report.schedule.clock import Clock
from etvsched.report.table import Row, Table

DURATIONS = ("empty", "waiting", "loaded", "handling")


def task_rows(tasks: Sequence[Task]) -> list[Row]:
    """The rows of a task table, with only the optional columns that some task uses."""
    rows: list[Row] = []
    for task in tasks:
        slot = dict.fromkeys(Position._fields) if task.slot == OPEN else task.slot._asdict()
        row = {"id": task.id, "direction": task.direction, **slot}
        row |= {"gate": "|".join(task.gates) or None, "after": "|".join(task.after) or None}
        row |= {"release": task.release, "due": task.due, "load": task.load, "zone": task.zone}
        row |= {"etv": "|".join(map(str, task.etvs)) or None, "handling_time": task.handling_time}
        rows.append(row | {"priority": None if task.priority == 1 else task.priority})
    used = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    return [{name: row[name] for name in used} for row in rows]


def priority_cell(scenario: Scenario, task: Task) -> Row:
    """A task's `priority` cell, or nothing if all tasks have the default."""
    return {"priority": task.priority} if scenario.has_priorities else {}


def schedule_file_names(manifest: Manifest, suffix: str = "") -> list[str]:
    """The names, with ".csv", of all files that `schedule_files` may give."""
    scenarios = manifest.scenarios.values()
    wanted = {
        "schedule": True,
        "motions": any(scenario.fleet for scenario in scenarios),
        "closing_stock": any(scenario.stock for scenario in scenarios),
    }
    return [f"{name}{suffix}.csv" for name in wanted if wanted[name]]


def schedule_files(
    results: Results, case: CaseEntry, record: Record, suffix: str = ""
) -> dict[str, Table]:
    """The files that hold one schedule, by name. An instance file has only its order."""
    scenario = results.scenario(case)
    if scenario is None:
        order = ({"step": number, "id": job} for number, job in enumerate(record.route.ids, 1))
        return {f"schedule{suffix}": Table.of("Schedule", order)}
    scenario, schedule = record.actuals.turned_out(scenario), results.schedule(case, record)
    files = {"schedule": Table.of("Schedule", _step_rows(scenario, schedule))}
    if scenario.fleet:
        motions = (motion._asdict() for motion in schedule.motions)
        files["motions"] = Table.of("Motions", motions, Motion._fields)
    if scenario.stock:
        loads = closing_stock(scenario, schedule).items()
        code = _slot_code(scenario.terminal)
        rows = ({"load": load, **slot._asdict(), **code(slot)} for load, slot in loads)
        columns = ("load", *Position._fields, *code(Position(1, 1, 1)))
        files["closing_stock"] = Table.of("Closing stock", rows, columns)
    return {f"{name}{suffix}": table for name, table in files.items()}


def stacked_schedule_files(
    results: Results, schedules: Sequence[tuple[CaseEntry, Record]], suffix: str = ""
) -> dict[str, Table]:
    """The files of several problems as one set, with the swept settings to tell them apart."""
    rows: dict[str, list[Row]] = {}
    columns: dict[str, dict[str, None]] = {}
    for case, record in schedules:
        labels = case.labels if len(schedules) > 1 else {}
        for name, table in schedule_files(results, case, record, suffix).items():
            columns.setdefault(name, {}).update(dict.fromkeys([*labels, *table.columns]))
            rows.setdefault(name, []).extend({**labels, **row} for row in table.rows)
    return {name: Table.of("", rows[name], list(columns[name])) for name in rows}


def tasks_by_gate(terminal: Terminal, record: Record) -> dict[str, list[str]]:
    """Every gate, with its tasks in the order of the route."""
    tasks: dict[str, list[str]] = {gate: [] for gate in (*terminal.entrances, *terminal.exits)}
    for task_id, gate in zip(record.route.ids, record.route.gates, strict=True):
        tasks[gate].append(task_id)
    return tasks


def _step_rows(scenario: Scenario, schedule: Schedule) -> Iterator[Row]:
    clock, code = Clock.of(scenario.rules), _slot_code(scenario.terminal)
    waits, can_wait = gate_waits(scenario, schedule), scenario.restricted_gates
    own_times = any(
        t.handling_time is not None and t.unloading_time is None for t in scenario.tasks
    )
    for number, step in enumerate(schedule.steps, 1):
        task = step.task
        row = {"step": number, "id": task.id, "direction": task.direction, "gate": step.gate}
        row |= task.slot._asdict()
        row |= _position("pickup", step.pickup) | _position("dropoff", step.dropoff)
        row |= {"start": step.start} | {f"{name}_time": getattr(step, name) for name in DURATIONS}
        row |= {"finish": step.finish, "release": task.release, "due": task.due}
        row |= {"lateness": step.tardiness}
        if clock.start_time:
            row |= {"start_clock": clock.cell(step.start), "finish_clock": clock.cell(step.finish)}
        if scenario.stock:
            row["load"] = task.load
        row |= {"etv": step.etv, "load_start": step.load_start}
        row |= {"unload_start": step.unload_start} | code(task.slot)
        if can_wait:
            row["waiting_for_gate"] = waits[task.id].seconds if task.id in waits else 0.0
        if own_times:
            row["own_handling_time"] = task.handling_time
        row |= priority_cell(scenario, task)
        if schedule.route.now is not None:
            row |= {"begun": step.begun, "now": schedule.route.now}
        yield row


def _slot_code(terminal: Terminal) -> Callable[[Position], Row]:
    """Gives a slot's `slot_code` cell, or nothing if the terminal has no codes of its own."""
    code_of = slot_codes(terminal)
    return lambda slot: {"slot_code": code_of(slot)} if code_of else {}


def _position(name: str, position: Position) -> Row:
    return {f"{name}_{part}": value for part, value in position._asdict().items()}
