"""How soon an ETV can be somewhere: the part of the timer that knows of moves."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.state import Reservation


class Approach(NamedTuple):
    """An ETV comes to a position, and stands there from `start` to `end`, in seconds."""

    etv: int
    position: Position
    start: float
    end: float
    moves: Sequence[Any] = ()  # that make it so, in the terms of the `Traffic` that found them
    handles: bool = True  # whether it loads or unloads there


class Traffic(Protocol):
    """Brings the ETVs to their operations, in the order in which those are entered."""

    def approach(
        self, etv: int, position: Position, seconds: float, not_before: float, decided: float
    ) -> Approach:
        """The soonest way to stand there for so many `seconds`. Nothing moves before `decided`.

        This changes nothing, and holds until another approach is entered.
        """

    def reach(self, reservation: Reservation, decided: float) -> Approach:
        """The approach to a reservation. It starts later than that if the ETV cannot be there."""

    def enter(self, approach: Approach) -> None:
        """Make the moves of an approach."""

    def at_rest(self, etv: int) -> float:
        """From when, by all that is entered, the ETV neither moves nor handles a load."""

    def column_of(self, etv: int) -> int:
        """The column nearest to where its moves so far leave the ETV."""

    def motions(self) -> list[Motion]:
        """The moves that a schedule must list, by departure."""
