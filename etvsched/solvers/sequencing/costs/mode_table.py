"""The modes of each job, split at the one point that they share.

That point is the job's *anchor*: its start if its modes share their origin, else its end. Every
choice of mode then lies between two consecutive anchors.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.model.sequencing_problem import SequencingProblem

TIE = 1e-9  # times closer than this are equal


class ModeTable(NamedTuple):
    """The modes of jobs 0..n-1, and of the depot as job n, which starts and closes the route."""

    travel: Floats
    closing: Floats
    first: Ints  # (n + 1,) each job's first mode
    modes_in: Ints  # (n + 1,) how many modes there are to choose from before the anchor
    modes_out: Ints  # and after it; one of the two is 1
    origin: Ints  # (modes + 1,)
    destination: Ints
    head: Floats  # (modes + 1,) from the origin to the anchor
    tail: Floats  # (modes + 1,) from the anchor to the destination
    release: Floats  # (n + 1,)


def mode_table(problem: SequencingProblem) -> ModeTable:
    first = np.array(problem.first_mode, np.int64)
    origin = np.append(problem.origin, problem.start).astype(np.int64)
    duration = np.append(problem.duration, 0.0)
    counts = np.diff(first, append=len(origin))
    shares_origin = np.minimum.reduceat(origin, first) == np.maximum.reduceat(origin, first)
    tail = np.where(np.repeat(shares_origin, counts), duration, 0.0)
    return ModeTable(
        travel=np.require(problem.travel, np.float64, ["C", "W"]),
        closing=np.array(problem.closing, np.float64),
        first=first,
        modes_in=np.where(shares_origin, 1, counts),
        modes_out=np.where(shares_origin, counts, 1),
        origin=origin,
        destination=np.append(problem.destination, problem.start).astype(np.int64),
        head=duration - tail,
        tail=tail,
        release=np.append(problem.release, 0.0),
    )


@inline
def reach_anchor(modes: ModeTable, point: int, clock: float, job: int) -> tuple[float, int]:
    """The earliest time at the job's anchor, leaving `point` at `clock`, and the mode for it."""
    first = modes.first[job]
    if job == len(modes.first) - 1:
        return clock + modes.closing[point], first
    best, best_mode = np.inf, first
    for mode in range(first, first + modes.modes_in[job]):
        arrival = clock + modes.travel[point, modes.origin[mode]]
        time = max(arrival, modes.release[job]) + modes.head[mode]
        if time < best - TIE:
            best, best_mode = time, mode
    return best, best_mode
