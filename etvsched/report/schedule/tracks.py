"""Where each ETV and its lift are at any moment of a schedule."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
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
    """One ETV's tasks, and its moves along the rail and up and down."""

    etv: int
    steps: Sequence[Step]
    drive: Travel  # from column 1
    lift: Travel  # from layer 1


def tracks_of(scenario: Scenario, schedule: Schedule) -> list[Track]:
    """A schedule leaves a lift's times open, so it is shown setting off as soon as it can."""
    vehicle, tracks = scenario.vehicle, []

    def height_of(position: Position) -> float:
        return (position.layer - 1) * scenario.terminal.slot_height

    for etv, start in enumerate(scenario.starts, 1):
        steps = [step for step in schedule.steps if step.etv == etv]
        if scenario.fleet:
            drives = [Move(each.depart, each.to_x) for each in schedule.motions if each.etv == etv]
        else:
            drives = [Move(depart, scenario.x_of(end)) for depart, end in _legs(steps)]
        lifts = [Move(depart, height_of(end)) for depart, end in _legs(steps)]
        drive = _travel(vehicle.horizontal, scenario.x_of(start), drives)
        tracks.append(Track(etv, steps, drive, _travel(vehicle.vertical, height_of(start), lifts)))
    return tracks


def _legs(steps: Iterable[Step]) -> Iterator[tuple[float, Position]]:
    for step in steps:
        yield step.start, step.pickup
        yield step.load_start + step.handling / 2, step.dropoff


def _travel(axis: Axis, origin: float, moves: Sequence[Move]) -> Travel:
    before = [origin, *(move.target for move in moves)]
    return Travel(axis, origin, [m for m, at in zip(moves, before, strict=False) if m.target != at])
