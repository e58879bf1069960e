"""The elevating transfer vehicle and its kinematics."""

import math
from dataclasses import dataclass

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.layout import Position, Terminal


@dataclass(frozen=True)
class Axis:
    """A drive that speeds up, cruises if there is room, and brakes at the same rate."""

    speed: float  # V, m/s
    acceleration: float  # a, m/s²

    def time(self, distance: float) -> float:
        """Seconds from rest to rest, for so many metres (Equations 1–4)."""
        if distance <= self.speed * self.speed / self.acceleration:
            return 2 * math.sqrt(distance / self.acceleration)
        return self.speed / self.acceleration + distance / self.speed

    def times(self, distances: Floats) -> Floats:
        """`time` for an array of distances of either sign."""
        distinct, index = np.unique(np.abs(distances), return_inverse=True)
        return np.array([self.time(each) for each in distinct.tolist()])[index]

    def ramp_times(self, durations: Floats) -> Floats:
        """Seconds spent speeding up, in moves that take so many seconds in all."""
        return np.minimum(durations / 2, self.speed / self.acceleration)

    def covered(self, elapsed: Floats, durations: Floats) -> Floats:
        """Metres covered `elapsed` seconds into moves that take `durations` seconds in all."""
        ramp, elapsed = self.ramp_times(durations), np.clip(elapsed, 0, durations)
        speeding, braking = np.minimum(elapsed, ramp), np.maximum(elapsed - (durations - ramp), 0)
        unbraked = ramp * elapsed - speeding * (ramp - speeding / 2)
        return self.acceleration * (unbraked - braking**2 / 2)


@dataclass(frozen=True)
class Vehicle:
    """The type of ETV, and where a lone one stands at second 0."""

    horizontal: Axis
    vertical: Axis
    handling_time: float  # ζ, seconds for one load or one unload
    start: Position

    def move_time(self, terminal: Terminal, here: Position, there: Position) -> float:
        """Seconds. Both axes move at once, and the aisle serves every row alike."""
        return max(
            self.horizontal.time(abs(here.column - there.column) * terminal.slot_width),
            self.vertical.time(abs(here.layer - there.layer) * terminal.slot_height),
        )
