"""What a solver has shown to hold for every schedule of a problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Overload(NamedTuple):
    """A span of time in which more work is both released and due than the ETVs can do."""

    begin: float  # s
    end: float  # s
    work: float  # seconds of one ETV, at least


@dataclass(frozen=True)
class Proof:
    """A lower bound on the objective, and what is known of its causes. Times are in seconds."""

    lower_bound: float = 0.0
    optimal: bool = False  # whether the solver's own schedule meets the bound
    time_limit: float = 0.0  # that the solver was given
    least_tardiness: float = 0.0  # the total tardiness that no schedule avoids
    overloads: Sequence[Overload] = ()
