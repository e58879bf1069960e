"""What the rack holds, for a terminal whose slots are part of the answer."""

from dataclasses import dataclass, field

from etvsched.model.layout import Position

OPEN = Position(0, 0, 0)  # the slot of a task that leaves it to the solver


@dataclass(frozen=True)
class Zone:
    """A box of slots, with both corners in it."""

    first: Position
    last: Position

    def __contains__(self, slot: Position) -> bool:
        return all(a <= at <= b for a, at, b in zip(self.first, slot, self.last, strict=True))


@dataclass(frozen=True)
class Stock:
    """The slot of each load before the first task, and the zones of the rack by name."""

    loads: dict[str, Position]
    zones: dict[str, Zone] = field(default_factory=dict)
