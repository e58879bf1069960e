"""Two or more vehicles of one type on one rail."""

from dataclasses import dataclass
from typing import NamedTuple

from etvsched.model.layout import Position


@dataclass(frozen=True)
class Fleet:
    """The ETVs are numbered from 1, by rising column."""

    starts: tuple[Position, ...]
    clearance: float  # m, the least between the centres of two neighbours
    overrun: float = 0.0  # m of rail past the first and the last column

    @property
    def size(self) -> int:
        return len(self.starts)


class Motion(NamedTuple):
    """A horizontal move from rest to rest. x is metres from column 1."""

    etv: int
    depart: float
    arrive: float
    from_x: float
    to_x: float
