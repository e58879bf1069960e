"""Brings the ETVs to their operations, one operation at a time, with no collision.

An ETV, and every neighbour that it pushes ahead of it, arrives just in time. Of two moves that end
at the same place, the one that ends no later is ahead all the way, so they cannot collide.
"""

from itertools import takewhile
from typing import NamedTuple

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.rail import Rail
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.timing.track import Launch, Move, Track


class _Leg(NamedTuple):
    track: Track
    launch: Launch
    move: Move


class Approach(NamedTuple):
    """How an ETV can come to an operation."""

    etv: int
    layer: int
    start: float
    legs: list[_Leg]


class Traffic:
    def __init__(self, scenario: Scenario) -> None:
        self._rail, self._vehicle = Rail.of(scenario), scenario.vehicle
        self._slot_height = scenario.terminal.slot_height
        self._tracks = [
            Track(self._vehicle.horizontal, self._place(etv, start), start.layer)
            for etv, start in enumerate(scenario.starts, 1)
        ]

    def approach(
        self, etv: int, position: Position, not_before: float, decided: float = 0.0
    ) -> Approach:
        """The soonest one. Nothing moves for it before it is `decided`."""
        track, place = self._tracks[etv - 1], self._place(etv, position)
        climb = abs(position.layer - track.layer) * self._slot_height
        soonest = max(not_before, max(track.free, decided) + self._vehicle.vertical.time(climb))
        way = 1 if place > track.place else -1
        if not track.is_short_of(place, way):
            return Approach(etv, position.layer, max(soonest, track.at_rest), [])
        line = self._tracks[etv - 1 :: way]
        for start in _moments(line, place, way, soonest, decided):
            if (legs := _clear(line, place, way, start, decided)) is not None:
                return Approach(etv, position.layer, start, legs)
        raise AssertionError("at the last moment each ETV has time for a move of its own")

    def operate(self, approach: Approach) -> None:
        for track, launch, move in approach.legs:
            track.follow(move, launch)
        until = approach.start + self._vehicle.handling_time
        self._tracks[approach.etv - 1].operate(approach.layer, until)

    def column_of(self, etv: int) -> int:
        """The nearest one to where its moves so far leave it."""
        x = self._tracks[etv - 1].place + self._rail.offset_of(etv)
        return min(max(round(x / self._rail.slot_width) + 1, 1), self._rail.columns)

    def motions(self) -> list[Motion]:
        """By departure."""
        motions = [
            Motion(etv, move.depart, move.arrive, *self._x(etv, move.origin, move.target))
            for etv, track in enumerate(self._tracks, 1)
            for move in track.moves
        ]
        return sorted(motions, key=lambda motion: motion.depart)

    def _place(self, etv: int, position: Position) -> float:
        return self._rail.x_of(position) - self._rail.offset_of(etv)

    def _x(self, etv: int, origin: float, target: float) -> tuple[float, float]:
        offset = self._rail.offset_of(etv)
        return origin + offset, target + offset


def _moments(
    line: list[Track], place: float, way: int, soonest: float, decided: float
) -> list[float]:
    """The times worth trying for the first of the line to arrive, in order."""
    movers = list(takewhile(lambda track: track.is_short_of(place, way), line))
    arrivals = [
        [track.soonest_at(place, launch) for launch in track.launches(way, decided)]
        for track in movers
    ]
    first = max(soonest, *map(min, arrivals))
    if len(movers) < len(line):
        first = line[len(movers)].cleared_at(place, way, first)
    return [first, *sorted(time for times in arrivals for time in times if time > first)]


def _clear(
    line: list[Track], place: float, way: int, by: float, decided: float
) -> list[_Leg] | None:
    """The moves that bring all of the line to `place` or beyond in time, if there are any."""
    if not line:
        return []
    track, *ahead = line
    if not track.is_short_of(place, way):
        return [] if track.cleared_at(place, way, by) <= by + TIE_SECONDS else None
    for launch in track.launches(way, decided):
        move = track.move_to(place, by, launch)
        if move and (legs := _clear(ahead, place, way, move.arrive, decided)) is not None:
            return [_Leg(track, launch, move), *legs]
    return None
