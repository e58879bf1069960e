"""A schedule.csv of any release, with the motions.csv beside it, as the plan to replan from."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.reader import read_frame, read_table
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.tasks.columns import OPERATIONS, ROUTE
from etvsched.inputs.tasks.known_terminal import number_style
from etvsched.inputs.values.names import Names
from etvsched.inputs.values.numerals import POINT, NumberStyle, parse_number
from etvsched.inputs.values.time_reader import read_time
from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.outages import FOREVER
from etvsched.model.previous import PlannedTask, PreviousPlan
from etvsched.model.scenario import Scenario

Rows = list[list[str]]  # of a data frame, with its headings first

_ENDS = "pickup_", "dropoff_"
_TIMES = ("start", "empty_time", "waiting_time", "handling_time", "finish", *OPERATIONS, "now")
_ALWAYS = ("id", "gate", *Position._fields, "empty_time")
_SCHEDULE = replace(
    ROUTE,
    columns=(
        *("id", "gate", "etv", "begun", *_TIMES),
        *(prefix + part for prefix in ("", *_ENDS) for part in Position._fields),
    ),
    # The first release has no load_start and unload_start, but they follow from the rest.
    needs=((*_ALWAYS, *OPERATIONS), (*_ALWAYS, "start", "waiting_time", "handling_time", "finish")),
    needs_in_words=f"{', '.join(_ALWAYS)}, load_start and unload_start",
    advice="; give a schedule.csv that etvsched wrote",
    synonyms={},
    times=(),
    never_numbers=(),
    may_be_empty=False,
)
_MOTIONS = Schema(
    noun="move",
    columns=Motion._fields,
    needs=(Motion._fields,),
    needs_in_words=", ".join(Motion._fields),
    most_rows=100 * ROUTE.most_rows,
    may_be_empty=True,
    strict=False,
)
_AS_WRITTEN = re.compile(r"[0-9]{1,9}(\.[0-9]+)?")
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0", "")


def motions_beside(schedule: Path) -> Path:
    """motions.csv, or motions_fifo.csv for schedule_fifo.csv."""
    suffix = schedule.stem.removeprefix("schedule") if schedule.stem.startswith("schedule_") else ""
    return schedule.with_name(f"motions{suffix}.csv")


def read_previous(
    schedule: Path | Rows,
    scenario: Scenario,
    warn: Callable[[str], None],
    motions: Rows | None = None,
) -> PreviousPlan:
    """Raises InputError unless it is a schedule of the scenario's terminal."""
    table = _table(schedule, _SCHEDULE, "the previous schedule")
    for warning in table.warnings:
        warn(warning)
    plan = _Reader(table, scenario).plan()
    beside = motions_beside(schedule) if isinstance(schedule, Path) else None
    source = beside if beside and beside.exists() else motions
    if not scenario.fleet or source is None:
        return plan
    try:
        return replace(plan, motions=_motions(_table(source, _MOTIONS, "the previous motions")))
    except InputError as error:
        warn(f"{error.args[0]}; the moves are worked out again without that file")
        return plan


def _table(source: Path | Rows, schema: Schema, name: str) -> Table:
    if isinstance(source, Path):
        return read_table(source, schema)
    return read_frame(source, name, schema, TableSection())


def _motions(table: Table) -> tuple[Motion, ...]:
    style, motions = number_style(table, TableSection(), Motion._fields), []
    for where, cells, *_ in table.records:
        parsed = (_parse(cells.get(name, ""), style) for name in Motion._fields)
        numbers = [number for number in parsed if number is not None]
        if len(numbers) < len(Motion._fields):
            raise InputError(f"{where}: a move needs a number in each column")
        motions.append(Motion(int(numbers[0]), *numbers[1:]))
    return tuple(sorted(motions, key=lambda motion: motion.depart))


def _parse(cell: str, style: NumberStyle) -> float | None:
    """None for what is no number, or is too large for a time."""
    if style == POINT and _AS_WRITTEN.fullmatch(cell):  # ten times as fast
        return float(cell)
    number = parse_number(cell, style)
    return float(number) if number is not None and abs(number) < FOREVER else None


class _Reader:
    def __init__(self, table: Table, scenario: Scenario) -> None:
        self._table, self._scenario = table, scenario
        self._style = number_style(table, TableSection(), _TIMES)
        self._gates = {**scenario.terminal.entrances, **scenario.terminal.exits}
        self._ids, self._gate_names = Names(scenario.ids), Names(self._gates)

    def plan(self) -> PreviousPlan:
        mistakes, tasks, begun, moments = Mistakes(), dict[str, PlannedTask](), [], []
        mistakes.add(*self._table.mistakes)
        for record in self._table.records:
            if misfit := self._misfit(record):  # one says it all
                raise InputError(
                    f"{record.where}: this is a schedule of another terminal: {misfit}"
                )
            with mistakes.collect(record.where):
                task = self._task(record.cells)
                if tasks.setdefault(task.id, task) is not task:
                    raise InputError(f"the task {shown(task.id)} is listed twice")
                if (flag := record.cells.get("begun", "").lower()) not in _YES + _NO:
                    raise InputError(f"begun: {shown(flag)} is neither true nor false")
                begun += [task.id] * (flag in _YES)
                moments += [self._number(record.cells, "now")] if "now" in record.cells else []
        mistakes.raise_any()
        return PreviousPlan(tuple(tasks.values()), None, max(moments, default=None), tuple(begun))

    def _misfit(self, record: Record) -> str | None:
        cells, terminal, etvs = record.cells, self._scenario.terminal, len(self._scenario.starts)
        try:
            slot, etv = self._position(cells), self._whole(cells, "etv") if "etv" in cells else 1
            gate = self._gate_names.find(self._cell(cells, "gate"))
            ends = [self._position(cells, end) for end in _ENDS if f"{end}row" in cells]
        except InputError:  # reported with the other mistakes in cells
            return None
        size = Position(terminal.rows, terminal.layers, terminal.columns)
        if gate is None:
            return f"this one has no gate {shown(cells['gate'])}"
        places = terminal.entrances.get(gate), terminal.exits.get(gate)
        if len(ends) == 2 and not any(place in ends for place in places):
            return f"the task does not come to {self._gates[gate]}, where gate {shown(gate)} is"
        if any(not 1 <= at <= side for at, side in zip(slot, size, strict=True)):
            return f"slot {slot} is outside this rack, which ends at {size}"
        return None if 1 <= etv <= etvs else f"it uses ETV {etv}, and this one has only {etvs}"

    def _task(self, cells: dict[str, str]) -> PlannedTask:
        empty = self._number(cells, "empty_time")
        start = self._number(cells, "start") if "start" in cells else 0.0
        if "start" in cells and cells.keys().isdisjoint(OPERATIONS):
            load_start = start + empty + self._number(cells, "waiting_time")
            unload_start = self._number(cells, "finish") - self._number(cells, "handling_time") / 2
        else:
            load_start, unload_start = (self._time(cells, name, start) for name in OPERATIONS)
        task_id, gate = self._cell(cells, "id"), self._cell(cells, "gate")
        return PlannedTask(
            self._ids.find(task_id) or task_id,
            self._whole(cells, "etv") if "etv" in cells else 1,
            self._gate_names.find(gate) or gate,
            self._position(cells),
            start,
            load_start - empty,
            load_start,
            unload_start,
        )

    def _time(self, cells: dict[str, str], name: str, near: float) -> float:
        """A user's correction may be a clock time."""
        cell = self._cell(cells, name)
        if (seconds := _parse(cell, self._style)) is not None:
            return seconds
        try:
            return read_time(cell, self._scenario.rules, near)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _position(self, cells: dict[str, str], prefix: str = "") -> Position:
        return Position(*(self._whole(cells, prefix + part) for part in Position._fields))

    def _whole(self, cells: dict[str, str], name: str) -> int:
        if not (number := self._number(cells, name)).is_integer():
            raise InputError(f"{name}: {shown(cells[name])} is not a whole number")
        return int(number)

    def _number(self, cells: dict[str, str], name: str) -> float:
        cell = self._cell(cells, name)
        number = _parse(cell, self._style)
        if number is None:
            raise InputError(f"{name}: {shown(cell)} is not a number that a schedule holds")
        return number

    def _cell(self, cells: dict[str, str], name: str) -> str:
        if name not in cells:
            raise InputError(f"{name}: this cell is empty")
        return cells[name]
