"""What a route's file decides besides the order: gates, slots, and a fleet's ETVs and times.

Only the cells are checked here. Whether the route can be followed is for its timer to say.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_SECONDS
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import OPERATIONS
from etvsched.inputs.tasks.known_terminal import KnownTerminal, names_a_slot, number_style
from etvsched.inputs.values.names import Names
from etvsched.inputs.values.numerals import parse_whole
from etvsched.inputs.values.units import TIME, parse_quantity
from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN

T = TypeVar("T")

_LATEST = 1000 * MAX_SECONDS  # the work may run on long after the last release


def read_decisions(table: Table, ids: Sequence[str], scenario: Scenario) -> Route:
    """`ids` has the task of each record. A route with times is put in the order of loading."""
    reader = _Reader(table, scenario)
    route = Route(ids, slots=reader.slots() if scenario.stock else ())
    if scenario.fleet:
        route = reader.with_fleet(route)
    if scenario.features - {"fleet", "stock"} and not route.gates:
        # Under these rules the order does not settle the gates.
        route = replace(route, gates=reader.chosen_gates())
    reader.mistakes.raise_any()
    if not route.load_starts:
        return route
    order = sorted(range(len(ids)), key=route.load_starts.__getitem__)
    return route.only(order)


class _Reader:
    def __init__(self, table: Table, scenario: Scenario) -> None:
        self.mistakes = Mistakes()
        self._table, self._style = table, number_style(table, TableSection(), OPERATIONS)
        terminal, self._etvs = scenario.terminal, len(scenario.starts)
        size = Position(terminal.rows, terminal.layers, terminal.columns)
        self._terminal = KnownTerminal(
            size, terminal.entrances, terminal.exits, slot_format=terminal.slot_format
        )
        self._gates = [*terminal.entrances, *terminal.exits]
        self._gate_names = Names(self._gates)

    def slots(self) -> list[Position]:
        slots = []
        for record in self._table.records:
            with self.mistakes.collect(record.where):
                slot = OPEN
                if names_a_slot(record.cells):
                    slot, _ = self._terminal.slot_in(record, self._style)
                    self._terminal.check_slot(slot, "a task")
                slots.append(slot)
        return slots if set(slots) != {OPEN} else []

    def chosen_gates(self) -> list[str]:
        """A cell that is empty, or lists several as in a task table, leaves the gate open: ""."""
        gates = []
        for where, cells, *_ in self._table.records:
            with self.mistakes.collect(f"{where}: gate"):
                cell = cells.get("gate", "")
                gates.append(self._gate(cell) if cell and "|" not in cell else "")
        return gates if any(gates) else []

    def with_fleet(self, route: Route) -> Route:
        route = replace(route, etvs=self._column("etv", self._etv))
        if not any(map(self._is_used, OPERATIONS)):
            return route
        if missing := [name for name in ("etv", *OPERATIONS) if not self._is_used(name)]:
            self.mistakes.add(
                f"{self._table.source}: a route with times needs the columns etv, load_start and "
                f"unload_start, and has no {' or '.join(missing)}"
            )
        loads, unloads = (self._column(name, self._seconds) for name in OPERATIONS)
        gates = self._column("gate", self._gate)
        return replace(route, gates=gates, load_starts=loads, unload_starts=unloads)

    def _is_used(self, name: str) -> bool:
        return any(name in record.cells for record in self._table.records)

    def _column(self, name: str, parse: Callable[[str], T]) -> list[T]:
        values = []
        for where, cells, *_ in self._table.records if self._is_used(name) else ():
            with self.mistakes.collect(f"{where}: {name}"):
                if name not in cells:
                    raise InputError("this cell is empty; fill the column for every task, or none")
                values.append(parse(cells[name]))
        return values

    def _etv(self, cell: str) -> int:
        try:
            return parse_whole(cell, 1, self._etvs, self._style)
        except InputError:
            raise InputError(
                f"{shown(cell)} is an unknown ETV; a route gives each task one of 1 to {self._etvs}"
            ) from None

    def _seconds(self, cell: str) -> float:
        return parse_quantity(cell, TIME, 0, _LATEST, self._style)

    def _gate(self, cell: str) -> str:
        if gate := self._gate_names.find(cell):
            return gate
        raise InputError(f"{shown(cell)} is an unknown gate{did_you_mean(cell, self._gates)}")
