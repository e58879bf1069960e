"""The moves of several ETVs on one rail, with no collision.

An ETV, and every neighbour that it pushes ahead of it, arrives just in time. Of two moves that end
at the same place, the one that ends no later is ahead all the way, so they cannot collide.
"""

import math
from itertools import takewhile
from typing import NamedTuple

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.rail import Rail
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.state import RailState, Reservation
from etvsched.model.timing.track import Departure, Move, Track
from etvsched.model.timing.traffic import Approach, Traffic

_END_OF_MOVE = Position(0, 0, 0)  # which may lie between two columns


class _TrackMove(NamedTuple):
    track: Track
    departure: Departure
    move: Move


class SharedRail(Traffic):
    """An operation that is entered later never delays one that was entered earlier."""

    def __init__(self, scenario: Scenario) -> None:
        self._rail, self._vehicle = Rail.of(scenario), scenario.vehicle
        self._slot_height = scenario.terminal.slot_height
        starts = zip(self._rail.etvs, scenario.starts, scenario.state.free, strict=True)
        self._tracks = [
            Track(self._vehicle.horizontal, self._place(etv, start), start.layer, free)
            for etv, start, free in starts
        ]
        self._inherited = [0] * self._rail.size  # moves of each track that are older than the state
        self._under_way: dict[int, Move] = {}  # by ETV: those for which others have yet to give way
        for etv, resumed in enumerate(scenario.state.rail, 1):
            self._resume(etv, resumed, scenario.state.time)

    def approach(
        self, etv: int, position: Position, seconds: float, not_before: float, decided: float
    ) -> Approach:
        track, place = self._tracks[etv - 1], self._place(etv, position)
        climb = abs(position.layer - track.layer) * self._slot_height
        soonest = max(not_before, max(track.free, decided) + self._vehicle.vertical.time(climb))
        heading = 1 if place > track.place else -1
        if not track.is_short_of(place, heading):
            start = max(soonest, track.at_rest)
            return Approach(etv, position, start, start + seconds)
        line = self._line(etv, heading)
        for start in _arrival_times(line, place, heading, soonest, decided):
            if (moves := _push(line, place, heading, start, decided)) is not None:
                return Approach(etv, position, start, start + seconds, moves)
        raise AssertionError("at the last of these times, each ETV has time for a move of its own")

    def reach(self, reservation: Reservation, decided: float) -> Approach:
        etv, position, begin, end, outage = reservation
        if position is None:
            return self._arrive(etv, decided)
        # The lift of a begun task may have been on its way since before the state.
        level = position if outage else position._replace(layer=self._tracks[etv - 1].layer)
        approach = self.approach(etv, level, 0.0, begin, decided)
        return approach._replace(position=position, end=max(approach.start, end), handles=False)

    def enter(self, approach: Approach) -> None:
        for track, departure, move in approach.moves:
            track.follow(move, departure)
        if approach.position is _END_OF_MOVE:
            del self._under_way[approach.etv]
        else:
            self._tracks[approach.etv - 1].operate(approach.position.layer, approach.end)

    def at_rest(self, etv: int) -> float:
        return self._tracks[etv - 1].at_rest

    def column_of(self, etv: int) -> int:
        x = self._tracks[etv - 1].place + self._rail.offset_of(etv)
        return min(max(round(x / self._rail.slot_width) + 1, 1), self._rail.columns)

    def motions(self) -> list[Motion]:
        motions = [
            Motion(etv, move.depart, move.arrive, move.origin + offset, move.target + offset)
            for etv, track in enumerate(self._tracks, 1)
            for offset in [self._rail.offset_of(etv)]
            for move in track.moves[self._inherited[etv - 1] :]
        ]
        return sorted(motions, key=lambda motion: motion.depart)

    def _resume(self, etv: int, resumed: RailState, now: float) -> None:
        track, offset, move = self._tracks[etv - 1], self._rail.offset_of(etv), resumed.move
        track.place, track.free = resumed.x - offset, max(resumed.busy_until, now)
        if move:
            track.moves.append(Move(move.depart, move.arrive, move.from_x - offset, track.place))
            track.final = self._inherited[etv - 1] = 1
            self._under_way[etv] = track.moves[0]

    def _line(self, etv: int, heading: int) -> list[Track]:
        """The ETV and those ahead of it, up to one that is still on its way towards it."""
        line = self._tracks[etv - 1 :: heading]
        for other, move in self._under_way.items():
            if heading * (other - etv) > 0 > heading * (move.target - move.origin):
                del line[abs(other - etv) :]
        return line

    def _arrive(self, etv: int, decided: float) -> Approach:
        """The end of a move that was under way, with the moves of those that give way to it."""
        move = self._under_way[etv]
        heading = 1 if move.target > move.origin else -1
        moves = _push(self._line(etv, heading)[1:], move.target, heading, move.arrive, decided)
        time = move.arrive if moves is not None else math.inf
        return Approach(etv, _END_OF_MOVE, time, time, moves or (), handles=False)

    def _place(self, etv: int, position: Position) -> float:
        return self._rail.x_of(position) - self._rail.offset_of(etv)


def _arrival_times(
    line: list[Track], place: float, heading: int, soonest: float, decided: float
) -> list[float]:
    """The times worth trying for the first ETV of the line to arrive at `place`, in order."""
    movers = list(takewhile(lambda track: track.is_short_of(place, heading), line))
    arrivals = [
        [track.soonest_at(place, departure) for departure in track.departures(heading, decided)]
        for track in movers
    ]
    first = max(soonest, *map(min, arrivals))
    if len(movers) < len(line):
        first = line[len(movers)].cleared_at(place, heading, first)
    times = [first, *sorted(time for times in arrivals for time in times if time > first)]
    return [*times, times[-1] * (1 + 1e-14)]  # a very late time is rounded by more than a tie


def _push(
    line: list[Track], place: float, heading: int, by: float, decided: float
) -> list[_TrackMove] | None:
    """The moves that bring all of the line to `place` or beyond in time, if there are any."""
    if not line:
        return []
    track, *ahead = line
    if not track.is_short_of(place, heading):
        return [] if track.cleared_at(place, heading, by) <= by + TIE_SECONDS else None
    for departure in track.departures(heading, decided):
        move = track.move_to(place, by, departure)
        if move and (pushed := _push(ahead, place, heading, move.arrive, decided)) is not None:
            return [_TrackMove(track, departure, move), *pushed]
    return None
