"""The moves of one ETV so far.

A place is x less the ETV's `Rail.offset_of`. The ETVs keep their clearance exactly when their
places stay in order. `way` is +1 towards the last column, and -1 towards the first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from etvsched.model.rail import TIE_METRES
from etvsched.model.scenario import TIE_SECONDS
from etvsched.model.vehicle import Axis


class Move(NamedTuple):
    depart: float
    arrive: float
    origin: float
    target: float


class Launch(NamedTuple):
    """Where and when a further move can set off, in place of all but the first `kept` moves."""

    kept: int
    origin: float
    earliest: float
    latest: float  # the ETV behind counts on the moves that this one replaces


@dataclass
class Track:
    drive: Axis
    place: float  # after its last move
    layer: int  # of its last operation
    free: float = 0.0  # when its last operation ends
    moves: list[Move] = field(default_factory=list)
    fixed: int = 0  # how many moves lead to that operation; the others give way

    @property
    def at_rest(self) -> float:
        return max(self.free, self.moves[-1].arrive) if self.moves else self.free

    def is_short_of(self, place: float, way: int) -> bool:
        return way * (place - self.place) > TIE_METRES

    def cleared_at(self, place: float, way: int, not_before: float) -> float:
        """How soon the ETV behind may arrive at `place`, which this one is not short of."""
        for move in reversed(self.moves):
            if move.arrive <= not_before:
                break
            if (distance := way * (place - move.origin)) > TIE_METRES:
                return max(not_before, move.depart + self.drive.time(distance))
        return not_before

    def launches(self, way: int, decided: float) -> Iterator[Launch]:
        """From where it will stand; or, to save a stop, from where it gave way that way."""
        kept = len(self.moves)
        yield Launch(kept, self.place, max(self.at_rest, decided), float("inf"))
        while kept > self.fixed:
            kept -= 1
            move = self.moves[kept]
            if way * (move.target - move.origin) < 0 or move.depart < decided:
                return
            stopped = self.moves[kept - 1].arrive if kept else 0.0
            yield Launch(kept, move.origin, max(stopped, self.free, decided), move.depart)

    def soonest_at(self, place: float, launch: Launch) -> float:
        return launch.earliest + self.drive.time(abs(place - launch.origin))

    def move_to(self, place: float, by: float, launch: Launch) -> Move | None:
        """The latest move that arrives in time."""
        seconds = self.drive.time(abs(place - launch.origin))
        if launch.earliest + seconds > by + TIE_SECONDS:
            return None
        depart = max(min(by - seconds, launch.latest), launch.earliest)
        return Move(depart, depart + seconds, launch.origin, place)

    def follow(self, move: Move, launch: Launch) -> None:
        self.moves[launch.kept :] = [move]
        self.place = move.target

    def operate(self, layer: int, until: float) -> None:
        self.layer, self.free, self.fixed = layer, until, len(self.moves)
