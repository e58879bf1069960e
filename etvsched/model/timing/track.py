"""The moves of one ETV of a fleet so far.

A `place` is the ETV's x minus its `Rail.offset_of`, in metres. The ETVs keep their clearance
exactly when their places stay in order. A `heading` is +1 towards the last column, else -1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from etvsched.model.rail import TIE_METRES
from etvsched.model.scenario import TIE_SECONDS
from etvsched.model.vehicle import Axis


class Move(NamedTuple):
    """From rest to rest, between two places."""

    depart: float
    arrive: float
    origin: float
    target: float


class Departure(NamedTuple):
    """Where and when a further move can set off, in place of all but the first `kept` moves."""

    kept: int
    origin: float
    earliest: float
    latest: float  # the ETV behind counts on the moves that this one replaces


@dataclass
class Track:
    """The moves that lead to its last operation are final. Later ones only give way to others."""

    drive: Axis
    place: float  # after its last move
    layer: int  # of its last operation
    free: float  # when its last operation ends
    moves: list[Move] = field(default_factory=list)
    final: int = 0  # how many of the moves are

    @property
    def at_rest(self) -> float:
        """From when it neither moves nor handles a load."""
        return max(self.free, self.moves[-1].arrive) if self.moves else self.free

    def is_short_of(self, place: float, heading: int) -> bool:
        """Whether it would have to move that way to reach `place`."""
        return heading * (place - self.place) > TIE_METRES

    def cleared_at(self, place: float, heading: int, not_before: float) -> float:
        """How soon the ETV behind may arrive at `place`, which this one has reached or passed."""
        for move in reversed(self.moves):
            if move.arrive <= not_before:
                break
            if (distance := heading * (place - move.origin)) > TIE_METRES:
                return max(not_before, move.depart + self.drive.time(distance))
        return not_before

    def departures(self, heading: int, decided: float) -> Iterator[Departure]:
        """From where it will stand; or, to save a stop, by lengthening a move that gave way."""
        kept = len(self.moves)
        yield Departure(kept, self.place, max(self.at_rest, decided), float("inf"))
        while kept > self.final:
            kept -= 1
            move = self.moves[kept]
            if heading * (move.target - move.origin) < 0 or move.depart < decided:
                return
            stopped = self.moves[kept - 1].arrive if kept else 0.0
            yield Departure(kept, move.origin, max(stopped, self.free, decided), move.depart)

    def soonest_at(self, place: float, departure: Departure) -> float:
        return departure.earliest + self.drive.time(abs(place - departure.origin))

    def move_to(self, place: float, by: float, departure: Departure) -> Move | None:
        """The latest move that arrives in time, if any does."""
        seconds = self.drive.time(abs(place - departure.origin))
        if departure.earliest + seconds > by + TIE_SECONDS:
            return None
        depart = max(min(by - seconds, departure.latest), departure.earliest)
        return Move(depart, depart + seconds, departure.origin, place)

    def follow(self, move: Move, departure: Departure) -> None:
        self.moves[departure.kept :] = [move]
        self.place = move.target

    def operate(self, layer: int, until: float) -> None:
        self.layer, self.free, self.final = layer, until, len(self.moves)
