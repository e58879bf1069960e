"""The problem of ordering the jobs of one vehicle, as arrays."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from etvsched.arrays import Floats, Ints


class Jobs(Protocol):
    """The jobs of any problem: their number, precedence pairs (pairs, 2) and releases (n,)."""

    @property
    def size(self) -> int: ...
    @property
    def precedence(self) -> Ints: ...
    @property
    def release(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class SequencingProblem:
    """Jobs 0..n-1, each done in one of its modes, by a vehicle that moves between points.

    For a job the vehicle travels to the mode's `origin`, waits for the job's `release`, and is at
    the mode's `destination` after its `duration`. Its tardiness is how long after `due` that
    is. The objective is the makespan, `closing` included, plus `lateness_weight` times the
    total tardiness. All times are in seconds.

    The modes of a job all share their origin, or all share their destination. Without release and
    due times the best modes therefore depend on neighbouring jobs alone.
    """

    travel: Floats  # (points, points); need not obey the triangle inequality
    start: int  # the vehicle's point at time 0
    closing: Floats  # (points,) from the last job's destination to the end of the route
    first_mode: Ints  # (n + 1,) job j has the modes first_mode[j] .. first_mode[j + 1] - 1
    origin: Ints  # (modes,)
    destination: Ints  # (modes,)
    duration: Floats  # (modes,)
    precedence: Ints  # (pairs, 2) earlier job, later job; no cycles
    release: Floats  # (n,) 0 when there is none
    due: Floats  # (n,) infinite when there is none; negative when already overdue
    lateness_weight: float = 0.0
    hard_deadlines: bool = False  # a late route is no solution; the weight only guides the search
    closing_due: float = np.inf  # a deadline for the end of the route

    @property
    def size(self) -> int:
        return len(self.release)

    @property
    def timed(self) -> bool:
        """Whether release or due times matter, so that the objective is no plain sum of arcs."""
        has_deadline = bool(np.isfinite(self.due).any() or np.isfinite(self.closing_due))
        return bool((self.release > 0).any()) or (has_deadline and self.lateness_weight > 0)
