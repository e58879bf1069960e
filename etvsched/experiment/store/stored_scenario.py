"""A scenario in manifest.json. The keys here are the format, whatever the classes call them.

A key with a default may be absent from a folder.
"""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.stock import Stock, Zone
from etvsched.model.task import Task
from etvsched.model.vehicle import Axis, Vehicle

Place = tuple[int, int, int]  # row, layer, column; zeros for a slot that is left open


class _Schema(BaseModel):
    # Fields are read from the class by name, so a renamed one needs a `validation_alias` here.
    model_config = ConfigDict(from_attributes=True, defer_build=True)


class _Terminal(_Schema):
    rows: int
    layers: int
    columns: int
    slot_width: float
    slot_height: float
    entrances: dict[str, Place]
    exits: dict[str, Place]

    def build(self) -> Terminal:
        size = self.rows, self.layers, self.columns, self.slot_width, self.slot_height
        return Terminal(*size, _positions(self.entrances), _positions(self.exits))


class _Axis(_Schema):
    speed: float
    acceleration: float


class _Vehicle(_Schema):
    horizontal: _Axis
    vertical: _Axis
    handling_time: float
    start: Place

    def build(self) -> Vehicle:
        drive, lift = (Axis(a.speed, a.acceleration) for a in (self.horizontal, self.vertical))
        return Vehicle(drive, lift, self.handling_time, Position(*self.start))


class _Task(_Schema):
    id: str
    direction: Literal["inbound", "outbound"]
    slot: Place
    gates: tuple[str, ...]
    after: tuple[str, ...]
    release: float | None
    due: float | None
    etvs: tuple[int, ...] = ()
    load: str | None = None
    zone: str | None = None

    def build(self) -> Task:
        limits = self.gates, self.after, self.release, self.due, self.etvs
        return Task(self.id, self.direction, Position(*self.slot), *limits, self.load, self.zone)


class _Rules(_Schema):
    cycle: Literal["physical", "published"]
    gates: Literal["optimal", "nearest"]
    slot_order: Literal["listed", "ignore"]
    lateness_weight: float
    start_time: str | None

    def build(self) -> Rules:
        return Rules(self.cycle, self.gates, self.slot_order, self.lateness_weight, self.start_time)


class _Fleet(_Schema):
    starts: tuple[Place, ...]
    clearance: float
    overrun: float

    def build(self) -> Fleet:
        return Fleet(tuple(Position(*start) for start in self.starts), self.clearance, self.overrun)


class _Zone(_Schema):
    first: Place
    last: Place


class _Stock(_Schema):
    loads: dict[str, Place]
    zones: dict[str, _Zone]

    def build(self) -> Stock:
        zones = {n: Zone(Position(*z.first), Position(*z.last)) for n, z in self.zones.items()}
        return Stock(_positions(self.loads), zones)


class StoredScenario(_Schema):
    terminal: _Terminal
    vehicle: _Vehicle
    tasks: tuple[_Task, ...]
    rules: _Rules
    fleet: _Fleet | None = None
    stock: _Stock | None = None

    def build(self) -> Scenario:
        return Scenario(
            self.terminal.build(),
            self.vehicle.build(),
            tuple(task.build() for task in self.tasks),
            self.rules.build(),
            self.fleet.build() if self.fleet else None,
            self.stock.build() if self.stock else None,
        )


def load_scenario(stored: object) -> Scenario:
    return stored if isinstance(stored, Scenario) else StoredScenario.model_validate(stored).build()


def dump_scenario(scenario: Scenario) -> dict[str, object]:
    return StoredScenario.model_validate(scenario).model_dump(exclude_defaults=True)


def _positions(places: dict[str, Place]) -> dict[str, Position]:
    return {name: Position(*place) for name, place in places.items()}
