"""Where on the rail each ETV can be, and so which of them can do a task."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.task import Task

TIE_METRES = 1e-9


class Assignment(NamedTuple):
    """The ETV that does a task, counted from 1, and the gate that it uses."""

    etv: int
    gate: str


@dataclass(frozen=True)
class Rail:
    """The rail of `size` ETVs, numbered from 1. Lengths are metres, and x counts from column 1."""

    size: int
    clearance: float
    overrun: float
    slot_width: float
    columns: int
    stopped: tuple[EtvOutage, ...] = ()  # for good, which shortens the others' ranges

    @classmethod
    def of(cls, scenario: Scenario, task: Task | None = None) -> "Rail":
        """For a task, without what the outages that have no end take away before it."""
        stopped = scenario.lasting_outages(task).etvs if task else ()
        fleet, terminal = scenario.fleet, scenario.terminal
        size, clearance, overrun = (
            (fleet.size, fleet.clearance, fleet.overrun) if fleet else (1, 0.0, 0.0)
        )
        return cls(size, clearance, overrun, terminal.slot_width, terminal.columns, stopped)

    @property
    def etvs(self) -> range:
        return range(1, self.size + 1)

    def x_of(self, position: Position) -> float:
        return (position.column - 1) * self.slot_width

    def range_of(self, etv: int) -> tuple[float, float]:
        """Its least and greatest x, which leave room for the ETVs on either side."""
        end = (self.columns - 1) * self.slot_width + self.overrun
        least, greatest = (
            self.offset_of(etv) - self.overrun,
            end - (self.size - etv) * self.clearance,
        )
        for other, _, _, at in self.stopped:
            if other == etv or at is None:
                return math.inf, -math.inf
            limit = self.x_of(at) + (etv - other) * self.clearance
            least, greatest = (
                (max(least, limit), greatest) if other < etv else (least, min(greatest, limit))
            )
        return least, greatest

    def offset_of(self, etv: int) -> float:
        """The clearances to its left, summed. ETVs are clear while x − offset keeps their order."""
        return (etv - 1) * self.clearance

    def shortfall(self, etv: int, *positions: Position) -> float:
        """The metres of overrun that the ETV lacks to serve all these positions."""
        least, greatest = self.range_of(etv)
        missing = max(max(least - x, x - greatest) for x in map(self.x_of, positions))
        return missing if missing > TIE_METRES else 0.0

    def overlap(self, etv: int, position: Position, other: int, others_position: Position) -> float:
        """The metres by which two ETVs at these positions would be too close; 0 if they fit."""
        return self.overlap_at(etv, self.x_of(position), other, self.x_of(others_position))

    def overlap_at(self, etv: int, x: float, other: int, others_x: float) -> float:
        """`overlap`, anywhere on the rail."""
        beyond = x - others_x
        overlap = abs(etv - other) * self.clearance - (beyond if etv > other else -beyond)
        return overlap if overlap > TIE_METRES else 0.0

    def reaches(self, etv: int, *positions: Position) -> bool:
        return not self.shortfall(etv, *positions)


def assignments_of(scenario: Scenario, task: Task) -> list[Assignment]:
    """Each allowed ETV with each allowed gate that it can serve together with the task's slot.

    Under `model.gates: nearest`, only the nearest of the gates that some allowed ETV can serve.
    """
    rail, gates = Rail.of(scenario, task), scenario.gates_of_kind(task)
    closed = [outage.gate for outage in scenario.lasting_outages(task).gates]
    etvs = [etv for etv in task.etvs or rail.etvs if etv in _etvs_at(rail, task.slot.column)]
    options = [
        Assignment(etv, name)
        for name, gate in gates.items()
        if (not task.gates or name in task.gates) and name not in closed
        for reaching in [_etvs_at(rail, gate.column)]
        for etv in etvs
        if etv in reaching
    ]
    if scenario.rules.gates == "optimal" or not options:
        return options
    times = {option.gate: scenario.move_time(gates[option.gate], task.slot) for option in options}
    nearest = next(name for name in times if times[name] <= min(times.values()) + TIE_SECONDS)
    return [option for option in options if option.gate == nearest]


@lru_cache(maxsize=4096)
def _etvs_at(rail: Rail, column: int) -> list[int]:
    return [etv for etv in rail.etvs if rail.reaches(etv, Position(1, 1, column))]


def missing_overrun(scenario: Scenario, task: Task) -> float:
    """The least further `fleet.overrun` that lets some ETV do the task, in metres."""
    rail, gates = Rail.of(scenario), scenario.gates_of_kind(task)
    return min(
        rail.shortfall(etv, task.slot, gates[name])
        for etv in task.etvs or rail.etvs
        for name in task.gates or gates
    )
