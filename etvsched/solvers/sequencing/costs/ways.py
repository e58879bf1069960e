"""The modes of each job, seen as ways into and ways out of the one point that they share.

That point is the job's *anchor*: the start of the job if its modes share their origin, else its
end. Every choice of mode then lies between two anchors.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.model.sequencing_problem import SequencingProblem

TIE = 1e-9  # times closer than this are equal


class Ways(NamedTuple):
    """Jobs 0..n-1, then the depot as job n: its way out is the start, its way in the closing."""

    travel: Floats
    closing: Floats
    first: Ints  # (n + 1,) a job's first mode, where both its lists of ways begin
    ways_in: Ints  # (n + 1,) how many; either this or `ways_out` is 1
    ways_out: Ints
    origin: Ints  # (modes + 1,)
    destination: Ints
    head: Floats  # (modes + 1,) from the origin to the anchor
    tail: Floats  # (modes + 1,) from the anchor to the destination
    release: Floats  # (n + 1,)


def ways_of(problem: SequencingProblem) -> Ways:
    first = np.array(problem.first_mode, np.int64)
    origin = np.append(problem.origin, problem.start).astype(np.int64)
    duration = np.append(problem.duration, 0.0)
    modes = np.diff(first, append=len(origin))
    shares_origin = np.minimum.reduceat(origin, first) == np.maximum.reduceat(origin, first)
    tail = np.where(np.repeat(shares_origin, modes), duration, 0.0)
    return Ways(
        travel=np.require(problem.travel, np.float64, ["C", "W"]),
        closing=np.array(problem.closing, np.float64),
        first=first,
        ways_in=np.where(shares_origin, 1, modes),
        ways_out=np.where(shares_origin, modes, 1),
        origin=origin,
        destination=np.append(problem.destination, problem.start).astype(np.int64),
        head=duration - tail,
        tail=tail,
        release=np.append(problem.release, 0.0),
    )


@inline
def enter(ways: Ways, point: int, clock: float, job: int) -> tuple[float, int]:
    """The earliest time at the job's anchor, leaving `point` at `clock`, and the way in for it."""
    first = ways.first[job]
    if job == len(ways.first) - 1:
        return clock + ways.closing[point], first
    best, best_way = np.inf, first
    for way in range(first, first + ways.ways_in[job]):
        time = max(clock + ways.travel[point, ways.origin[way]], ways.release[job]) + ways.head[way]
        if time < best - TIE:
            best, best_way = time, way
    return best, best_way
