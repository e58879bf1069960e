"""From the records of a table to tasks, checked against the terminal."""

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.tasks.columns import TIMES
from etvsched.inputs.tasks.known_terminal import (
    KnownTerminal,
    cells_in,
    line_of,
    names_a_slot,
    number_style,
)
from etvsched.inputs.tasks.task_order import check_precedence, order_warnings
from etvsched.inputs.values.names import Names, check_name
from etvsched.inputs.values.positions import parse_direction
from etvsched.inputs.values.time_reader import TimeReader
from etvsched.model.scenario import Rules
from etvsched.model.stock import OPEN
from etvsched.model.task import Direction, Task
from etvsched.wording import some

_GATE_KIND = {"inbound": "entrance", "outbound": "exit"}


class TaskList(NamedTuple):
    """The tasks of a table, in its order."""

    tasks: tuple[Task, ...]
    places: tuple[str, ...]  # the file and line of each, for messages
    warnings: tuple[str, ...]


def read_tasks(table: Table, known: KnownTerminal, rules: Rules, options: TableSection) -> TaskList:
    return _TaskReader(table, known, rules, options).read()


class _TaskReader:
    def __init__(
        self, table: Table, known: KnownTerminal, rules: Rules, options: TableSection
    ) -> None:
        self._table, self._known, self._rules = table, known, rules
        self._mistakes = Mistakes()
        self._gate_names = Names({**known.entrances, **known.exits})
        self._zone_names = Names(known.zones or ())
        self._etv_names = Names(map(str, range(1, known.etvs + 1)))

        self._ids = [row.cells.get("id", str(n)) for n, row in enumerate(table.records, 1)]
        self._id_names = Names(self._ids)
        self._style, times = number_style(table, options, TIMES), cells_in(table, TIMES)
        self._clock = TimeReader(rules.start_time, times, self._style, options.date_order)

    def read(self) -> TaskList:
        self._mistakes.add(*self._table.mistakes)
        self._check_links()
        first_with_id: dict[str, Record] = {}
        tasks = []
        for task_id, record in zip(self._ids, self._table.records, strict=True):
            if (first := first_with_id.setdefault(task_id, record)) is not record:
                self._mistakes.add(
                    f"{record.where}: id: {shown(task_id)} is repeated "
                    f"(first on {line_of(first.where)}); every task needs its own"
                )
            tasks.append(self._task(task_id, record))
        places = tuple(record.where for record in self._table.records)
        by_slot = not self._known.has_stock  # with stock, the loads set the order on a slot
        listed = by_slot and self._rules.slot_order == "listed"
        self._mistakes.add(*check_precedence(tasks, places, listed))
        self._mistakes.add(*(f"{self._table.source}: {text}" for text in self._clock.mistakes()))
        self._mistakes.raise_any()
        warnings = [*self._clock.warnings(), *order_warnings(tasks, by_slot)]
        return TaskList(
            tuple(tasks),
            places,
            (*self._table.warnings, *(f"{self._table.source}: {text}" for text in warnings)),
        )

    def _check_links(self) -> None:
        """Refuse too many `after` links before looking them up, which would take seconds."""
        links, ids, most = 0, set(self._ids), limits.MAX_PRECEDENCE_PAIRS
        for where, cells in self._table.records:
            cell = cells.get("after", "")
            links += 1 if cell in ids else len(set(map(str.strip, cell.split("|"))) - {""})
            if links > most:
                raise InputError(f"{where}: after: past the limit of {most:,} ids in this column")

    def _task(self, task_id: str, record: Record) -> Task:
        """A faulty cell is noted and left out, so that the other checks still run."""
        cells = record.cells

        def checking(column: str) -> AbstractContextManager[None]:
            return self._mistakes.collect(f"{record.where}: {column}")

        with checking("id"):
            check_name(task_id)
        slot, direction = None, None
        is_open = self._known.has_stock and not names_a_slot(cells)
        if not is_open:
            with self._mistakes.collect(record.where):
                slot, direction = self._known.slot_in(cells, self._style)
        if slot:
            with checking("slot"):
                self._known.check_slot(slot, "a task")
        if "direction" in cells or is_open or (slot and not direction):
            with checking("direction"):
                direction = self._direction(cells, direction)
        task = Task(str(task_id), direction or "inbound", slot or OPEN)
        if "load" in cells:
            with checking("load"):
                task = replace(task, load=check_name(str(cells["load"])))
        elif is_open and direction == "outbound":
            self._mistakes.add(f"{record.where}: a retrieval needs its load or its slot")
        if "zone" in cells:
            with checking("zone"):
                task = replace(task, zone=self._zone(cells["zone"]))
        if "etv" in cells:
            with checking("etv"):
                task = replace(task, etvs=self._etvs(cells["etv"]))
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

    def _direction(self, cells: dict[str, str], from_slot: Direction | None) -> Direction:
        direction = parse_direction(cells.get("direction", ""))
        if from_slot not in (None, direction):
            raise InputError(f"{direction} contradicts the slot {shown(cells['slot'])}")
        return direction

    def _gates(self, cell: str, direction: Direction) -> tuple[str, ...]:
        if not self._known.gate_at:
            return ()
        kind = _GATE_KIND[direction]
        allowed = self._known.entrances if direction == "inbound" else self._known.exits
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

    def _zone(self, cell: str) -> str | None:
        zone, zones = self._zone_names.find(cell), self._known.zones
        if zone is None and zones is not None:
            known = f"has {some(list(map(shown, zones)))}" if zones else "is empty"
            raise InputError(
                f"{shown(cell)} is an unknown zone{did_you_mean(cell, zones)}; "
                f"terminal.zones {known}"
            )
        return zone

    def _etvs(self, cell: str) -> tuple[int, ...]:
        mentions = self._etv_names.split(cell)
        if unknown := [mention for mention in mentions if not self._etv_names.find(mention)]:
            raise InputError(
                f"{shown(unknown[0])} is an unknown ETV{_hint(unknown[0], ())}; "
                f"fleet.size is {self._known.etvs}, so they are numbered 1 to {self._known.etvs}"
            )
        return tuple(sorted({int(str(self._etv_names.find(mention))) for mention in mentions}))

    def _after(self, cell: str) -> tuple[str, ...]:
        mentions = self._id_names.split(cell)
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
