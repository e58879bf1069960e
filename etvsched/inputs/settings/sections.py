"""The sections of a configuration: every key, its default and its range."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    model_validator,
)

from etvsched.algorithms import ALGORITHMS
from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.base import RackPosition, Section
from etvsched.inputs.settings.by_gate import ClearingTimes, GatePlaces, for_each_gate
from etvsched.inputs.settings.disturbances import DisturbancesSection
from etvsched.inputs.settings.fleet import FleetSection
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.settings.zones import as_written, check_apart, few_enough_zones, to_zone
from etvsched.inputs.values import fields, units
from etvsched.inputs.values.fields import from_text, one_of, quantity, whole
from etvsched.inputs.values.names import check_name
from etvsched.inputs.values.time_reader import check_start
from etvsched.inputs.values.time_zones import iana_name
from etvsched.inputs.values.timestamps import parse_start
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Rules
from etvsched.model.stock import Zone
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.swarm_settings import SwarmSettings

_SWARM, _RULES = SwarmSettings(), Rules()


def _gate_name(text: str) -> str:
    if "|" in text:
        raise InputError(f"{shown(text)} holds a bar, which separates gates in a task table")
    return check_name(text)


def _few_enough_gates(gates: object) -> object:
    if isinstance(gates, dict) and len(gates) > limits.MAX_GATES:
        raise InputError(f"{len(gates):,} gates are more than the limit of {limits.MAX_GATES}")
    return {} if gates is None else gates


RackSide = Annotated[int, whole(1, limits.MAX_RACK_SIDE)]
Pitch = Annotated[float, quantity(units.LENGTH, 1e-3, 1e3)]
Gates = Annotated[
    dict[Annotated[str, from_text(_gate_name)], RackPosition],
    BeforeValidator(_few_enough_gates),
]
Zones = Annotated[
    dict[Annotated[str, from_text(check_name)], Annotated[Zone, PlainValidator(to_zone)]],
    BeforeValidator(few_enough_zones),
    AfterValidator(check_apart),
]
Weight = Annotated[float, quantity(units.NUMBER, 0, 100)]


class RackSection(Section):
    """A part of `terminal`, so that a mistake in the rest does not hide misplaced slots."""

    model_config = ConfigDict(extra="ignore")

    rows: RackSide
    layers: RackSide
    columns: RackSide


class GatesSection(Section):
    """A part of `terminal`, so that a mistake in the rest does not hide unknown gates."""

    model_config = ConfigDict(extra="ignore")

    entrances: Gates = Field(default_factory=dict)
    exits: Gates = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_gates(self) -> "GatesSection":
        count = len(self.entrances) + len(self.exits)
        if not 1 <= count <= limits.MAX_GATES:
            raise InputError(
                f"it has {count} gates; entrances and exits together must number "
                f"from 1 to {limits.MAX_GATES}"
            )
        clashes = [
            f"the gate {shown(name)} is an entrance at {place} and an exit at {self.exits[name]}; "
            "gates in different places need different names"
            for name, place in self.entrances.items()
            if self.exits.get(name, place) != place
        ]
        if clashes:
            raise InputError(*clashes)
        return self


class TerminalSection(GatesSection, RackSection):
    model_config = ConfigDict(extra="forbid")

    slot_width: Pitch
    slot_height: Pitch
    zones: Zones = Field(default_factory=dict)
    clearing_time: ClearingTimes | None = None
    gate_places: GatePlaces | None = None

    stored_if_set = ("clearing_time", "gate_places")

    def build(self) -> Terminal:
        rack = {name: value for name, value in self if name not in ("zones", *self.stored_if_set)}
        times = for_each_gate(self.clearing_time, self.entrances, self.exits)
        places = for_each_gate(self.gate_places, self.entrances, self.exits)
        return Terminal(
            **rack,
            clearing_times={gate: seconds for gate, seconds in times if seconds > 0},
            gate_places={gate: number for gate, number in places if number > 1},
        )


class AxisSection(Section):
    speed: Annotated[float, quantity(units.SPEED, 1e-3, 1e6)]
    acceleration: Annotated[float, quantity(units.ACCELERATION, 1e-3, 1e9)]


class EtvSection(Section):
    horizontal: AxisSection
    vertical: AxisSection
    handling_time: Annotated[float, quantity(units.TIME, 0, limits.MAX_TIME_SPAN)]
    start: RackPosition

    def build(self) -> Vehicle:
        axes = Axis(**dict(self.horizontal)), Axis(**dict(self.vertical))
        return Vehicle(*axes, self.handling_time, self.start)


class ModelSection(Section):
    cycle: Annotated[str, one_of("physical", "published")] = _RULES.cycle
    gates: Annotated[str, one_of("optimal", "nearest")] = _RULES.gates
    slot_order: Annotated[str, one_of("listed", "ignore")] = _RULES.slot_order
    lateness_weight: Annotated[float, quantity(units.NUMBER, 0, 1e9)] = _RULES.lateness_weight
    start_time: Annotated[str | None, from_text(parse_start, optional=True)] = None
    time_zone: Annotated[str | None, from_text(iana_name, optional=True)] = None
    safety_margin: Annotated[float | None, from_text(units.parse_time_span, optional=True)] = None

    stored_if_set = ("safety_margin",)

    @model_validator(mode="after")
    def _check_start(self) -> "ModelSection":
        check_start(self.build())
        return self

    def build(self) -> Rules:
        return Rules(**{name: value for name, value in self if value is not None})


class PsoSection(Section):
    inertia: Weight = _SWARM.inertia
    cognitive: Weight = _SWARM.cognitive
    social: Weight = _SWARM.social


class SolverSection(Section):
    algorithms: Annotated[tuple[str, ...], PlainValidator(fields.to_algorithms)] = ALGORITHMS
    swarm_size: Annotated[int, whole(4, 10**9)] = _SWARM.swarm_size  # a source needs a partner
    iterations: Annotated[int, whole(1, 10**12)] = _SWARM.iterations
    evaluations: Annotated[int | None, whole(1, limits.MAX_INTEGER, optional=True)] = None
    seconds: Annotated[float | None, quantity(units.TIME, 1e-3, 1e6, optional=True)] = None
    limit: Annotated[int, whole(1, limits.MAX_INTEGER)] = _SWARM.limit
    accept_ties: Annotated[bool, from_text(fields.parse_truth)] = _SWARM.accept_ties
    rules: Annotated[str, one_of("standard", "published")] = _SWARM.rules
    pso: PsoSection = Field(default_factory=PsoSection)

    @model_validator(mode="after")
    def _check_budget(self) -> "SolverSection":
        if self.seconds and self.evaluations:
            raise InputError(
                "seconds and evaluations are two budgets; leave one out, or set it to null"
            )
        return self

    def build(self) -> SwarmSettings:
        values = dict(self) | dict(self.pso)
        return SwarmSettings(**{name: values[name] for name in asdict(_SWARM)})


class ExperimentSection(Section):
    runs: Annotated[int, whole(1, limits.MAX_TRIALS)] = 20
    seed: Annotated[int, whole(0, limits.MAX_INTEGER)] = 1
    sweep: Annotated[dict[str, object], PlainValidator(lambda _: {})] = Field(
        default_factory=dict  # read by `sweep`, which needs the lines of its values
    )


SECTIONS: dict[str, type[Section]] = {
    "terminal": TerminalSection,
    "etv": EtvSection,
    "fleet": FleetSection,
    "table": TableSection,
    "model": ModelSection,
    "disturbances": DisturbancesSection,
    "solver": SolverSection,
    "experiment": ExperimentSection,
}


def resolved(value: object) -> Any:
    """A section, or a value in one, as JSON-ready data."""
    if isinstance(value, Section):
        unset = [name for name in value.stored_if_set if getattr(value, name) is None]
        value = {name: item for name, item in value if name not in unset}
    if isinstance(value, dict):
        return {name: resolved(item) for name, item in value.items()}
    if isinstance(value, Position):
        return str(value)
    if isinstance(value, Zone):
        return as_written(value)
    return list(map(resolved, value)) if isinstance(value, tuple) else value
