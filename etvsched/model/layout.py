"""The rack and its gates."""

from dataclasses import dataclass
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
