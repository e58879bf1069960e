"""From the records of a table to tasks, checked against the terminal."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.column_kinds import is_placeholder
from etvsched.inputs.tables.table import Origin, Record, Table
from etvsched.inputs.tasks.columns import MAPPED_ONLY, TIMES, VISIT_TIMES
from etvsched.inputs.tasks.known_terminal import (
    KnownTerminal,
    cells_in,
    line_of,
    names_a_slot,
    number_style,
)
from etvsched.inputs.tasks.task_order import check_precedence, falling_times, order_warnings
from etvsched.inputs.values.names import Names, check_name
from etvsched.inputs.values.positions import parse_direction
from etvsched.inputs.values.time_reader import MissingSettingError, TimeReader
from etvsched.inputs.values.units import NUMBER, parse_quantity, parse_time_span
from etvsched.model.scenario import Rules
from etvsched.model.stock import OPEN
from etvsched.model.task import Direction, Task
from etvsched.wording import some

_JOIN_FOR_IDS = "; for a container that comes twice, join headings under table.columns.id"
_NO_DIRECTIONS = (
    "; the table has no direction column: name one under table.columns, or, if there is one row "
    "for each container, name its times there as store_release and retrieval_due"
)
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
        self._style, times = (
            number_style(table, options, (*TIMES, *MAPPED_ONLY)),
            cells_in(table, TIMES),
        )
        self._clock = TimeReader(rules, times, self._style, options.date_order, options.time_zone)
        self._by_time = options.order == "time"
        self._by_container = not table.origins.keys().isdisjoint(VISIT_TIMES)
        self._due_before_stored: list[str] = []
        self._releases: list[float] = []  # of each task so far; before the start they are negative

    def read(self) -> TaskList:
        self._mistakes.add(*self._table.mistakes)
        self._check_links()
        for record in self._table.records:
            for name in TIMES:
                if name in record.cells:
                    self._clock.survey(record.cells[name], record.origin(name).zone)
        first_with_id: dict[str, Record] = {}
        tasks = []
        for task_id, record in zip(self._ids, self._table.records, strict=True):
            if (first := first_with_id.setdefault(task_id, record)) is not record:
                self._mistakes.add(
                    f"{record.where}: id: {shown(task_id)} is repeated "
                    f"(first on {line_of(first.where)}); every task needs its own"
                    + _JOIN_FOR_IDS
                    * self._by_container
                )
            tasks.append(self._task(task_id, record))
        places = tuple(record.where for record in self._table.records)
        if self._by_time:
            order = sorted(range(len(tasks)), key=self._releases.__getitem__)
            tasks, places = [tasks[i] for i in order], tuple(places[i] for i in order)
        by_slot = not self._known.has_stock  # with stock, the loads set the order on a slot
        listed = by_slot and self._rules.slot_order == "listed"
        self._mistakes.add(*check_precedence(tasks, places, listed))
        self._mistakes.add(*(f"{self._table.source}: {text}" for text in self._clock.mistakes()))
        self._mistakes.raise_any()
        warnings = [*self._clock.warnings(), *order_warnings(tasks, by_slot)]
        if self._due_before_stored:
            warnings.append(
                "due out before the container is ready to be stored, and so sure to be late: "
                f"{some(self._due_before_stored)}; if the next day is meant, join a date to the "
                "time under table.columns"
            )
        warnings += falling_times(tasks, by_slot, self._rules.slot_order, self._by_time)
        return TaskList(
            tuple(tasks),
            places,
            (*self._table.warnings, *(f"{self._table.source}: {text}" for text in warnings)),
        )

    def _check_links(self) -> None:
        """Refuse too many `after` links before looking them up, which would take seconds."""
        links, ids, most = 0, set(self._ids), limits.MAX_PRECEDENCE_PAIRS
        for where, cells, *_ in self._table.records:
            cell = cells.get("after", "")
            links += 1 if cell in ids else len(set(map(str.strip, cell.split("|"))) - {""})
            if links > most:
                raise InputError(f"{where}: after: past the limit of {most:,} ids in this column")

    def _task(self, task_id: str, record: Record) -> Task:
        """A faulty cell is noted and left out, so that the other checks still run."""
        cells, known = record.cells, self._known

        def read(column: str, parse: Callable[..., Any], *more: object) -> Any:
            return (
                self._cell(record, column, cells[column], parse, *more) if column in cells else None
            )

        self._cell(record, "id", task_id, check_name)
        slot, direction = None, None
        is_open = known.has_stock and not names_a_slot(cells)
        if not is_open:
            with self._mistakes.collect(record.where):
                slot, direction = known.slot_in(record, self._style)
        if slot:
            with self._mistakes.collect(f"{record.where}: slot"):
                known.check_slot(slot, "a task")
        if "direction" in cells or is_open or (slot and not direction):
            cell, from_slot = cells.get("direction", ""), direction
            direction = self._cell(record, "direction", cell, self._direction, record, from_slot)
        load = read("load", lambda cell: check_name(str(cell)))
        if "load" not in cells and is_open and direction == "outbound":
            self._mistakes.add(f"{record.where}: a retrieval needs its load or its slot")
        zone, etvs = read("zone", self._zone), read("etv", self._etvs)
        gates = direction and self._cell(
            record, "gate", cells.get("gate", ""), self._gates, direction
        )
        after = read("after", self._after)
        priority = read("priority", parse_quantity, NUMBER, 0, limits.MAX_PRIORITY, self._style)

        stored = self._releases[-1] if record.shares_row else None
        release = read("release", self._time, self._clock.release, record.origin("release"), stored)
        self._releases.append(max((t for t in (release, stored) if t is not None), default=0.0))
        due = read("due", self._time, self._clock.due, record.origin("due"), self._releases[-1])
        if stored is not None and due is not None and due < stored:
            self._due_before_stored.append(shown(task_id))
        return Task(
            id=str(task_id),
            direction=direction or "inbound",
            slot=slot or OPEN,
            gates=gates or (),
            after=after or (),
            release=release and max(release, 0.0),  # what came before the start is there at 0
            due=due,
            etvs=etvs or (),
            load=load,
            zone=zone,
            handling_time=read("handling_time", parse_time_span, self._style),
            priority=1.0 if priority is None else priority,
        )

    def _cell(
        self, record: Record, column: str, cell: str, parse: Callable[..., Any], *more: object
    ) -> Any:
        """`parse(cell, *more)`, or None after noting the mistake and the setting that mends it."""
        try:
            return parse(cell, *more)
        except InputError as error:
            hint = ""
            if cell and not isinstance(error, MissingSettingError):
                is_no_time = column in TIMES and not re.search(
                    "time_zone|date_order|decimal", str(error)
                )
                if is_no_time or (is_placeholder(cell) and column != "direction"):
                    hint = "; if it stands for none, list it under table.empty"
                elif column in ("direction", "gate", "zone", "etv") or (
                    column in MAPPED_ONLY and cell.isalpha()
                ):
                    hint = "; table.values translates other values"
            where = f"{record.where}: {record.origin(column).label}"
            self._mistakes.add(*(f"{where}: {message}{hint}" for message in error.args))
            return None

    def _time(
        self, cell: str, read: Callable[..., float], origin: Origin, not_before: float | None
    ) -> float:
        return read(cell, not_before, origin.shift, origin.zone)

    def _direction(self, cell: str, record: Record, from_slot: Direction | None) -> Direction:
        try:
            direction = parse_direction(cell)
        except InputError as error:
            is_absent = "direction" not in self._table.origins
            raise InputError(f"{error}{_NO_DIRECTIONS * is_absent}") from None
        if from_slot not in (None, direction):
            raise InputError(f"{direction} contradicts the slot {shown(record.cells['slot'])}")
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
            if gate and self._by_container:  # the row's other task uses it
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
