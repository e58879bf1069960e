"""Where on the rail each ETV can be, and so which of them can do a task."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from etvsched.model.layout import Position
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.task import Task

TIE_METRES = 1e-9


class Way(NamedTuple):
    etv: int
    gate: str


@dataclass(frozen=True)
class Rail:
    """x is metres from column 1, and the ETVs are numbered from 1."""

    size: int
    clearance: float
    overrun: float
    slot_width: float
    columns: int

    @classmethod
    def of(cls, scenario: Scenario) -> "Rail":
        fleet, terminal = scenario.fleet, scenario.terminal
        size, clearance, overrun = (
            (fleet.size, fleet.clearance, fleet.overrun) if fleet else (1, 0.0, 0.0)
        )
        return cls(size, clearance, overrun, terminal.slot_width, terminal.columns)

    @property
    def etvs(self) -> range:
        return range(1, self.size + 1)

    def x_of(self, position: Position) -> float:
        return (position.column - 1) * self.slot_width

    def range_of(self, etv: int) -> tuple[float, float]:
        """Its least and greatest x, which leave room for the ETVs on either side."""
        end = (self.columns - 1) * self.slot_width + self.overrun
        return self.offset_of(etv) - self.overrun, end - (self.size - etv) * self.clearance

    def offset_of(self, etv: int) -> float:
        """Less this, the ETVs' x need only keep their order: the clearance has gone."""
        return (etv - 1) * self.clearance

    def shortfall(self, etv: int, *positions: Position) -> float:
        """How much more overrun it would need to serve all these positions."""
        least, greatest = self.range_of(etv)
        missing = max(max(least - x, x - greatest) for x in map(self.x_of, positions))
        return missing if missing > TIE_METRES else 0.0

    def reaches(self, etv: int, *positions: Position) -> bool:
        return not self.shortfall(etv, *positions)


def ways_of(scenario: Scenario, task: Task) -> list[Way]:
    """Each allowed ETV with each allowed gate that it can serve together with the task's slot.

    Under `model.gates: nearest`, only the nearest of the gates that some allowed ETV can serve.
    """
    rail, gates = Rail.of(scenario), scenario.gates_of_kind(task)
    etvs = [etv for etv in task.etvs or rail.etvs if etv in _etvs_at(rail, task.slot.column)]
    ways = [
        Way(etv, name)
        for name, gate in gates.items()
        if not task.gates or name in task.gates
        for reaching in [_etvs_at(rail, gate.column)]
        for etv in etvs
        if etv in reaching
    ]
    if scenario.rules.gates == "optimal" or not ways:
        return ways
    times = {way.gate: scenario.move_time(gates[way.gate], task.slot) for way in ways}
    nearest = next(name for name in times if times[name] <= min(times.values()) + TIE_SECONDS)
    return [way for way in ways if way.gate == nearest]


@lru_cache(maxsize=4096)
def _etvs_at(rail: Rail, column: int) -> list[int]:
    return [etv for etv in rail.etvs if rail.reaches(etv, Position(1, 1, column))]


def missing_overrun(scenario: Scenario, task: Task) -> float:
    """The least further `fleet.overrun` that gives the task a way."""
    rail, gates = Rail.of(scenario), scenario.gates_of_kind(task)
    return min(
        rail.shortfall(etv, task.slot, gates[name])
        for etv in task.etvs or rail.etvs
        for name in task.gates or gates
    )
