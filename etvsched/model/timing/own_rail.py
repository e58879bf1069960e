"""The moves of an ETV that has the rail to itself: each is direct."""

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.state import Reservation
from etvsched.model.timing.traffic import Approach, Traffic


class OwnRail(Traffic):
    """It gives the times of a `SharedRail` with one ETV, several times as fast."""

    def __init__(self, scenario: Scenario) -> None:
        self._move_time, self._carries = scenario.move_time, False
        (free,) = scenario.state.free
        self._last = Approach(1, scenario.starts[0], free, free)

    def approach(
        self, etv: int, position: Position, seconds: float, not_before: float, decided: float
    ) -> Approach:
        last = self._last
        move = self._move_time(last.position, position)
        start = max(max(last.end, decided) + move, not_before)
        if self._carries and start == last.end + move and last.end == last.start + seconds:
            end = last.start + (move + 2 * seconds)  # Equation 5, rounded as the solvers round it
            if end - seconds >= not_before:  # a caller that asks again must get further
                return Approach(etv, position, end - seconds, end)
        return Approach(etv, position, start, start + seconds)

    def reach(self, reservation: Reservation, decided: float) -> Approach:
        position = reservation.position or self._last.position
        arrival = self._last.end + self._move_time(self._last.position, position)
        start = max(arrival, reservation.begin)
        return Approach(1, position, start, max(start, reservation.end), handles=False)

    def enter(self, approach: Approach) -> None:
        self._last, self._carries = approach, approach.handles and not self._carries

    def at_rest(self, etv: int) -> float:
        return self._last.end

    def column_of(self, etv: int) -> int:
        return self._last.position.column

    def motions(self) -> list[Motion]:
        return []
