"""Where each ETV and its lift are at any moment of a schedule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.delays import sets_off
from etvsched.model.layout import Position
from etvsched.model.outages import Parking
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.model.time_use import itinerary
from etvsched.model.vehicle import Axis


class Move(NamedTuple):
    """From where the last move ended, and from rest to rest."""

    depart: float
    target: float  # m


@dataclass(frozen=True)
class Travel:
    """All moves along one axis."""

    axis: Axis
    origin: float  # m
    moves: Sequence[Move]

    def at(self, times: Floats) -> Floats:
        """The metres from the origin of the axis, at each of these times."""
        departs, origins, targets, durations = self._moves()
        move = np.maximum(np.searchsorted(departs, times, "right") - 1, 0)
        covered = self.axis.covered(times - departs[move], durations[move])
        return origins[move] + np.sign(targets - origins)[move] * covered

    def bends(self) -> Floats:
        """Times between which a straight line is close to the true curve."""
        departs, _, _, lengths = self._moves()
        ramps = self.axis.ramp_times(lengths)
        offsets = [0 * ramps, ramps / 2, ramps, lengths - ramps, lengths - ramps / 2, lengths]
        return np.ravel(departs + np.array(offsets))

    def _moves(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Each move's departure, origin, target and duration."""
        departs, targets = np.array([Move(0.0, self.origin), *self.moves]).T
        origins = np.r_[self.origin, targets[:-1]]
        return departs, origins, targets, self.axis.times(targets - origins)


@dataclass(frozen=True)
class Track:
    """One ETV's tasks and outages, and its moves along the rail and up and down."""

    etv: int
    steps: Sequence[Step]
    parkings: Sequence[Parking]
    drive: Travel  # from column 1
    lift: Travel  # from layer 1


def tracks_of(scenario: Scenario, schedule: Schedule) -> list[Track]:
    """A schedule leaves a lift's times open, so it is shown setting off as soon as it can."""
    vehicle, tracks = scenario.vehicle, []

    def height_of(position: Position) -> float:
        return (position.layer - 1) * scenario.terminal.slot_height

    for etv, start in enumerate(scenario.starts, 1):
        stops = itinerary(schedule, etv)
        legs = list(_legs(scenario, schedule, start, stops))
        if scenario.fleet:
            drives = [Move(each.depart, each.to_x) for each in schedule.motions if each.etv == etv]
        else:
            drives = [Move(depart, scenario.x_of(end)) for depart, end in legs]
        lifts = [Move(depart, height_of(end)) for depart, end in legs]
        drive = _travel(vehicle.horizontal, scenario.x_of(start), drives)
        lift = _travel(vehicle.vertical, height_of(start), lifts)
        steps = [stop for stop in stops if isinstance(stop, Step)]
        parkings = [stop for stop in stops if isinstance(stop, Parking)]
        tracks.append(Track(etv, steps, parkings, drive, lift))
    return tracks


def work_begins(schedule: Schedule) -> float:
    """The whole second at which an ETV would have to set off for the first loading."""
    return float(max(0, math.floor(min(step.load_start - step.empty for step in schedule.steps))))


def _legs(
    scenario: Scenario, schedule: Schedule, here: Position, stops: Sequence[Step | Parking]
) -> Iterator[tuple[float, Position]]:
    """When an ETV sets off, and for where. It gets to a parking place just in time."""
    free = 0.0
    for stop in stops:
        if isinstance(stop, Parking):
            yield max(free, stop.begin - scenario.move_time(here, stop.position)), stop.position
            here, free = stop.position, stop.end
        else:
            yield sets_off(schedule, stop), stop.pickup
            yield stop.load_end, stop.dropoff
            here, free = stop.dropoff, stop.finish


def _travel(axis: Axis, origin: float, moves: Sequence[Move]) -> Travel:
    before = [origin, *(move.target for move in moves)]
    return Travel(axis, origin, [m for m, at in zip(moves, before, strict=False) if m.target != at])
