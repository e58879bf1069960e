"""The rack and its gates."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Position(NamedTuple):
    """A place in the rack, each part counted from 1."""

    row: int
    layer: int
    column: int

    def __str__(self) -> str:
        return f"{self.row}-{self.layer}-{self.column}"


@dataclass(frozen=True)
class Terminal:
    """A rack of rows × layers × columns slots along one aisle, with its named gates."""

    rows: int
    layers: int
    columns: int
    slot_width: float  # m
    slot_height: float  # m
    entrances: dict[str, Position]  # in the order listed, which breaks ties
    exits: dict[str, Position]
    clearing_times: dict[str, float] = field(default_factory=dict)  # s, of the gates that need any
    gate_places: dict[str, int] = field(default_factory=dict)  # of the gates that have more than 1
    slot_format: str | None = None  # the template of its own slot codes; see `SlotFormat`
