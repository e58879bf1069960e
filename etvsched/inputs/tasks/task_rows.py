"""From the records of a table to tasks, checked against the terminal."""

import re
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.tasks.columns import TIMES
from etvsched.inputs.tasks.task_order import NOWHERE, check_precedence, order_warnings
from etvsched.inputs.values.names import Names, check_name
from etvsched.inputs.values.numerals import infer_style, parse_number, parse_whole, style_for_mark
from etvsched.inputs.values.positions import check_inside, parse_direction, parse_slot
from etvsched.inputs.values.shift_clock import ShiftClock
from etvsched.terminal.layout import Position
from etvsched.terminal.scenario import Rules
from etvsched.terminal.task import Direction, Task
from etvsched.wording import some

_LARGEST = Position(*[limits.MAX_RACK_SIDE] * 3)
_GATE_KIND = {"inbound": "entrance", "outbound": "exit"}


@dataclass(frozen=True)
class Layout:
    """What is known of the terminal. The checks that need a missing part are skipped."""

    size: Position | None
    entrances: Mapping[str, Position] = field(default_factory=dict)
    exits: Mapping[str, Position] = field(default_factory=dict)


class TaskList(NamedTuple):
    tasks: tuple[Task, ...]
    warnings: tuple[str, ...]


def read_tasks(table: Table, layout: Layout, rules: Rules, options: TableSection) -> TaskList:
    return _TaskReader(table, layout, rules, options).read()


class _TaskReader:
    def __init__(self, table: Table, layout: Layout, rules: Rules, options: TableSection) -> None:
        self._table, self._layout, self._rules = table, layout, rules
        self._mistakes = Mistakes()
        self._size = layout.size
        gates = {**layout.entrances, **layout.exits}
        self._gate_names, self._gate_at = Names(gates), {at: name for name, at in gates.items()}

        self._ids = [row.cells.get("id", str(n)) for n, row in enumerate(table.records, 1)]
        self._id_names, self._links = Names(self._ids), 0
        self._style = (
            style_for_mark(options.decimal)
            if options.decimal
            else infer_style(self._cells((*Position._fields, *TIMES)), table.style)
        )
        times = self._cells(TIMES)
        self._clock = ShiftClock(rules.start_time, times, self._style, options.date_order)

    def read(self) -> TaskList:
        self._mistakes.add(*self._table.mistakes)
        first_with_id: dict[str, Record] = {}
        tasks = []
        for task_id, record in zip(self._ids, self._table.records, strict=True):
            if (first := first_with_id.setdefault(task_id, record)) is not record:
                self._mistakes.add(
                    f"{record.where}: id: {shown(task_id)} is repeated "
                    f"(first on {first.where.rpartition(', ')[2]}); every task needs its own"
                )
            tasks.append(self._task(task_id, record))
        places = [record.where for record in self._table.records]
        self._mistakes.add(*check_precedence(tasks, places, self._rules))
        self._mistakes.add(*(f"{self._table.source}: {text}" for text in self._clock.mistakes()))
        self._mistakes.raise_any()
        warnings = [*self._clock.warnings(), *order_warnings(tasks)]
        return TaskList(
            tuple(tasks),
            (*self._table.warnings, *(f"{self._table.source}: {text}" for text in warnings)),
        )

    def _cells(self, columns: Iterable[str]) -> list[str]:
        records = self._table.records
        return list(
            {row.cells[name]: None for name in columns for row in records if name in row.cells}
        )

    def _task(self, task_id: str, record: Record) -> Task:
        """A faulty cell is noted and left out, so that the other checks still run."""
        cells = record.cells

        def checking(column: str) -> AbstractContextManager[None]:
            return self._mistakes.collect(f"{record.where}: {column}")

        with checking("id"):
            check_name(task_id)
        slot, direction = None, None
        with self._mistakes.collect(record.where):
            slot, direction = self._place(cells)
        if slot:
            with checking("slot"):
                self._check_slot(slot)
        if "direction" in cells or (slot and not direction):
            with checking("direction"):
                direction = self._direction(cells, direction)
        task = Task(str(task_id), direction or "inbound", slot or NOWHERE)
        if direction:
            with checking("gate"):
                task = replace(task, gates=self._gates(cells.get("gate", ""), direction))
        if "after" in cells:
            with checking("after"):
                task = replace(task, after=self._after(cells["after"]))
        if "release" in cells:
            with checking("release"):
                task = replace(task, release=self._clock.release(cells["release"]))
        if "due" in cells:
            with checking("due"):
                task = replace(task, due=self._clock.due(cells["due"], task.release))
        return task

    def _place(self, cells: dict[str, str]) -> tuple[Position, Direction | None]:
        mistakes, slot, direction, parts = Mistakes(), None, None, {}
        if "slot" in cells:
            with mistakes.collect("slot"):
                slot, direction = parse_slot(cells["slot"], self._size)
        elif not cells.keys() & Position._fields:
            raise InputError("there is no slot; give row, layer and column, or a slot like 1-5-34")
        for name, most in zip(Position._fields, self._size or _LARGEST, strict=True):
            if name in cells or "slot" not in cells:
                with mistakes.collect(name):
                    parts[name] = self._coordinate(cells.get(name, ""), most)
        mistakes.raise_any()
        if slot and slot != slot._replace(**parts):
            raise InputError(
                f"slot is {slot}, but {', '.join(f'{name} is {n}' for name, n in parts.items())}; "
                "mend one of them, or list a column under table.ignore_columns"
            )
        return slot or Position(**parts), direction

    def _coordinate(self, text: str, most: int) -> int:
        # In a rack this small, 5.000 and 5,000 cannot mean thousands.
        zeros = re.fullmatch(r"([0-9]+)[.,]0+", text) if most < 1000 else None
        digits = zeros[1] if zeros else text
        value = parse_number(digits, self._style)
        if self._size and value is not None and value.denominator == 1 and not 1 <= value <= most:
            raise InputError(f"{shown(text)} is outside the rack, which has 1 to {most}")
        return parse_whole(digits, 1, most, self._style)

    def _check_slot(self, slot: Position) -> None:
        if self._size:
            check_inside(slot, self._size)
        if slot in self._gate_at:
            gate = shown(self._gate_at[slot])
            raise InputError(f"{slot} is the place of the gate {gate}; a task needs a storage slot")

    def _direction(self, cells: dict[str, str], from_slot: Direction | None) -> Direction:
        direction = parse_direction(cells.get("direction", ""))
        if from_slot not in (None, direction):
            raise InputError(f"{direction} contradicts the slot {shown(cells['slot'])}")
        return direction

    def _gates(self, cell: str, direction: Direction) -> tuple[str, ...]:
        if not self._gate_at:
            return ()
        kind = _GATE_KIND[direction]
        allowed = self._layout.entrances if direction == "inbound" else self._layout.exits
        if not allowed:
            raise InputError(f"an {direction} task needs an {kind}, but terminal.{kind}s is empty")
        gates, mistakes = [], Mistakes()
        for mention in self._gate_names.split(cell):
            gate = self._gate_names.find(mention)
            if gate and gate in allowed:
                gates.append(gate)
                continue
            fault = f"is not an {kind}" if gate else f"is unknown{_hint(mention, allowed)}"
            mistakes.add(
                f"{shown(mention)} {fault}; an {direction} task may use {some(list(allowed), 16)}"
            )
        mistakes.raise_any()
        return tuple(dict.fromkeys(gates))

    def _after(self, cell: str) -> tuple[str, ...]:
        mentions = self._id_names.split(cell)
        self._links += len(mentions)
        if self._links > limits.MAX_PRECEDENCE_PAIRS:
            raise InputError(
                f"past the limit of {limits.MAX_PRECEDENCE_PAIRS:,} ids in this column"
            )
        found = [self._id_names.find(mention) for mention in mentions]
        if unknown := [m for m, task_id in zip(mentions, found, strict=True) if task_id is None]:
            raise InputError(
                f"no task has the id {some(list(map(shown, unknown)))}"
                + _hint(unknown[0], self._ids[:500])
            )
        return tuple(dict.fromkeys(map(str, found)))


def _hint(mention: str, choices: Iterable[str]) -> str:
    if re.search("[,; /]", mention):
        return " (separate several with a bar: A|B)"
    return did_you_mean(mention, choices)
