"""Where things stand at a moment: all that a solver or a policy needs to know of the past."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position


class EtvState(NamedTuple):
    """Where an ETV will be once it has done what it has begun, and when."""

    position: Position
    free: float = 0.0  # s


class Reservation(NamedTuple):
    """An ETV must stand at a position from `begin` to `end`: for an outage, or for a begun task."""

    etv: int
    position: Position | None  # None: wherever it is
    begin: float
    end: float
    outage: bool = False


class RailState(NamedTuple):
    """An ETV of a fleet in the middle of a shift, when it may be moving or between two columns."""

    x: float  # m: where it stands, or will when its move ends
    busy_until: float  # the end of the operation that it is doing, or last did
    move: Motion | None  # its last one, if that has not ended
    reservations: tuple[Reservation, ...]  # the operations to come of the tasks that it has begun


@dataclass(frozen=True)
class State:
    """A starting point for planning. Times are seconds from the start of the day."""

    time: float  # nothing new sets off before this
    etvs: tuple[EtvState, ...]  # by number
    loads: Mapping[str, Position] | None = None  # the stock, if slots are part of the answer
    # For each gate that needs clearing, when its places came or will come back, oldest first
    gates: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    rail: tuple[RailState, ...] = ()  # by ETV; empty where `etvs` says all
    slots_busy: tuple[tuple[Position, float], ...] = ()  # with stock: until a begun task ends
    broken: tuple[int, ...] = ()  # in a simulation, the ETVs under repair, whose `free` is a guess

    @property
    def least_makespan(self) -> float:
        """When the tasks that are begun end."""
        return max(etv.free for etv in self.etvs)

    @property
    def free(self) -> list[float]:
        """When each ETV can set off."""
        return [max(etv.free, self.time) for etv in self.etvs]
