"""Keeping tasks out of the way of reservations: the ETVs' outages, and tasks that are begun.

A reservation enters the traffic only when its time has come, so that other work can still pass
before it. Until then, operations keep their separation times from it. The end of a move that is
under way is a reservation too, with no position and no length.
"""

from collections import deque
from dataclasses import dataclass, field

from etvsched.model.layout import Position
from etvsched.model.outages import Parking
from etvsched.model.rail import Rail
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.state import Reservation
from etvsched.model.timing.traffic import Traffic

ROUNDING = 1e-7  # s: a solver's times may differ from the timer's by so much
_FIRST_PAD, _MOST_PAD = 2.0, 128.0  # s


@dataclass
class Precautions:
    """What a timing has learnt from its failed attempts. Times are in seconds."""

    horizon: float  # outages that begin at or after this are left out, as the work ends before
    pad: float = 0.0  # the extra time to leave before each reservation
    pad_helps: bool = True
    not_before: dict[str, float] = field(default_factory=dict)  # for the loading of some tasks


class TryAgain(Exception):
    """The timing broke a reservation. Its `Precautions` have changed, so start it anew."""


class Reservations:
    """Those that have not entered the traffic yet, and the parkings that have."""

    def __init__(self, scenario: Scenario, traffic: Traffic, precautions: Precautions) -> None:
        self._scenario, self._rail, self._traffic = scenario, Rail.of(scenario), traffic
        self.precautions = precautions
        moves = [etv.move for etv in scenario.state.rail if etv.move]
        self._arrivals = {move.etv: move.to_x for move in moves}
        pending = [Reservation(move.etv, None, move.arrive, move.arrive) for move in moves]
        pending += (
            r for r in scenario.reservations if not r.outage or r.begin < precautions.horizon
        )
        self.pending = deque(sorted(pending, key=lambda each: each.begin))
        self.parkings: list[Parking] = []
        across = Position(1, 1, 1), Position(1, scenario.terminal.layers, self._rail.columns)
        overlap = self._rail.size * self._rail.clearance
        self._longest_separation = scenario.move_time(*across) + scenario.vehicle.horizontal.time(
            overlap
        )

    def clear_of_others(self, etv: int, position: Position, start: float, seconds: float) -> float:
        """The first start from `start` on at which an operation keeps clear of the other ETVs'."""
        drive, pad = self._scenario.vehicle.horizontal, self.precautions.pad
        for other, at, begin, end, _ in self.pending:
            if begin > start + seconds + pad + self._longest_separation:
                break
            if other != etv and (overlap := self._overlap(etv, position, other, at)):
                separation = drive.time(overlap)
                if start + seconds + separation + pad > begin + TIE_SECONDS:
                    start = max(start, end + separation)
            elif other != etv and pad and start + seconds + pad > begin:
                start = max(start, begin)  # it may push that ETV, and so make it stop on its way
        return start

    def next_own(self, etv: int, after: float) -> Reservation | None:
        """The ETV's first pending reservation that ends later than `after`."""
        return next((each for each in self.pending if each.etv == etv and each.end > after), None)

    def can_keep(self, own: Reservation, dropoff: Position, finish: float) -> bool:
        """Whether an ETV that ends a task there and then gets to its reservation in time."""
        move = self._scenario.move_time(dropoff, own.position or dropoff)
        return finish + move + self.precautions.pad <= own.begin + TIE_SECONDS

    def after_own(self, etv: int, here: Position, pickup: Position, start: float) -> float:
        """The first start from `start` on, given the way from the ETV's reservations before it."""
        for own in self.pending:
            # A new task may come before an outage, but never before a begun task.
            if own.etv == etv and (own.begin <= start if own.outage else own.position):
                here = own.position or here
                start = max(start, own.end + self._scenario.move_time(here, pickup))
        return start

    def enter_until(self, time: float) -> bool:
        """Let those that begin by this time enter the traffic. Returns whether there were any."""
        entered = False
        while self.pending and self.pending[0].begin <= time:
            reservation, entered = self.pending.popleft(), True
            approach = self._traffic.reach(reservation, self._scenario.state.time)
            if approach.start > reservation.begin + ROUNDING:
                self._leave_more_room()
            self._traffic.enter(approach)
            if reservation.outage:
                times = max(approach.start, reservation.begin), approach.end
                self.parkings.append(Parking(reservation.etv, approach.position, *times))
        return entered

    def _overlap(self, etv: int, position: Position, other: int, at: Position | None) -> float:
        x = self._rail.x_of(at) if at else self._arrivals[other]
        return self._rail.overlap_at(etv, self._rail.x_of(position), other, x)

    def _leave_more_room(self) -> None:
        """With three ETVs or more, real moves may take longer than the separation times.

        So try again with a larger pad. If the largest fails, drop it and let the reservation begin
        late: for an outage the checker then decides, and a begun task keeps the user's times.
        """
        precautions = self.precautions
        if self._rail.size > 2 and precautions.pad_helps:
            precautions.pad_helps = precautions.pad < _MOST_PAD
            precautions.pad = max(4 * precautions.pad, _FIRST_PAD) if precautions.pad_helps else 0.0
            raise TryAgain
