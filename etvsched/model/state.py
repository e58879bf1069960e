"""Where things stand at a moment: all that a solver or a policy needs to know of the past."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from etvsched.model.layout import Position


class EtvState(NamedTuple):
    """Where an ETV will be once it has done what it has begun, and when."""

    position: Position
    free: float = 0.0  # s


@dataclass(frozen=True)
class State:
    """A starting point for planning. Times are seconds from the start of the day."""

    time: float  # nothing new sets off before this
    etvs: tuple[EtvState, ...]  # by number
    loads: Mapping[str, Position] | None = None  # the stock, if slots are part of the answer

    @property
    def free(self) -> list[float]:
        """When each ETV can set off."""
        return [max(etv.free, self.time) for etv in self.etvs]
