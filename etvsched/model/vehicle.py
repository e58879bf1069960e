"""The elevating transfer vehicle and its kinematics."""

import math
from dataclasses import dataclass

from etvsched.model.layout import Position, Terminal


@dataclass(frozen=True)
class Axis:
    speed: float  # V, m/s
    acceleration: float  # a, m/s²

    def time(self, distance: float) -> float:
        """Seconds from rest to rest (Equations 1–4)."""
        if distance <= self.speed * self.speed / self.acceleration:
            return 2 * math.sqrt(distance / self.acceleration)
        return self.speed / self.acceleration + distance / self.speed


@dataclass(frozen=True)
class Vehicle:
    horizontal: Axis
    vertical: Axis
    handling_time: float  # ζ, seconds for one load or one unload
    start: Position

    def move_time(self, terminal: Terminal, here: Position, there: Position) -> float:
        """Both axes move at once. The aisle runs between the rows, so the row never matters."""
        return max(
            self.horizontal.time(abs(here.column - there.column) * terminal.slot_width),
            self.vertical.time(abs(here.layer - there.layer) * terminal.slot_height),
        )
