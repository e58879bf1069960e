"""Rules that rank the waiting jobs. The least goes first, and ties go by arrival."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats


class Waiting(NamedTuple):
    """The known jobs in order of arrival, as one ETV sees them."""

    load_start: Floats  # at the soonest
    due: Floats
    released: NDArray[np.bool_]
    possible: NDArray[np.bool_]  # for this ETV, and with nothing that must be begun before


Priority = Callable[[Waiting], Floats]


def by_arrival(waiting: Waiting) -> Floats:
    return np.zeros(len(waiting.due))


def by_nearness(waiting: Waiting) -> Floats:
    return waiting.load_start


def by_deadline(waiting: Waiting) -> Floats:
    return waiting.due


def first_by(priority: Priority, waiting: Waiting) -> int:
    """Some job must be possible. The ETV never waits for a release while there is work."""
    at_hand = waiting.possible & waiting.released
    candidates = np.flatnonzero(at_hand if at_hand.any() else waiting.possible)
    return int(candidates[np.argmin(priority(waiting)[candidates])])
