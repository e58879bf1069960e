"""The relaxed times along a route, kept up to date so that most moves are judged at once."""

from typing import NamedTuple

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.sequencing.costs.labels import Timing, overdue
from etvsched.sequencing.costs.ways import TIE
from etvsched.sequencing.local_search.stretch_swaps import Move, source_of


class Clocks(NamedTuple):
    """By position in a route that has the depot at both ends."""

    time: Floats  # at the anchor
    slope: Floats  # the least that a second's delay here costs at later positions
    next_wait: Ints  # the next position that waits for its release, and so may absorb a delay


@inline
def least_change(move: Move, route: Ints, timing: Timing, clocks: Clocks) -> float:
    """A lower bound on the move's change of the relaxed cost, which is convex in any delay."""
    a, b, c, d = move
    change, time, last = 0.0, clocks.time[a - 1], route[a - 1]
    for begin, end in ((c, d), (b, c), (a, b), (d, len(route))):
        if begin == end:
            continue
        job, old = route[begin], clocks.time[begin]
        time = _arrival(timing, last, time, job)
        change += _extra_penalty(timing, job, old, time) + clocks.slope[begin] * (time - old)
        if clocks.next_wait[begin] < end:
            time = clocks.time[end - 1]
        else:
            if end < len(route):
                change -= clocks.slope[end - 1] * (time - old)
            time += clocks.time[end - 1] - old
        last = route[end - 1]
    return change


@inline
def change_up_to(
    limit: float, move: Move, route: Ints, timing: Timing, clocks: Clocks
) -> tuple[float, int]:
    """The change of the relaxed cost, or less but above `limit`; and the last position timed."""
    a, _, _, d = move
    change, time, last = 0.0, clocks.time[a - 1], route[a - 1]
    for position in range(a, len(route)):
        source = source_of(move, position)
        job, old = route[source], clocks.time[source]
        time = _arrival(timing, last, time, job)
        change += _extra_penalty(timing, job, old, time)
        if position >= d:
            least = change + clocks.slope[position] * (time - old)
            if least > limit or abs(time - old) <= TIE:
                break
        last = job
    return least, position


@inline
def retime(begin: int, end: int, route: Ints, timing: Timing, clocks: Clocks) -> int:
    """Update `clocks` after a change in `begin..end`. Returns the steps taken."""
    for position in range(begin, end + 1):
        before = position - 1
        clocks.time[position] = _arrival(
            timing, route[before], clocks.time[before], route[position]
        )
    for position in range(end, 0, -1):
        job, time = route[position], clocks.time[position]
        slope, next_wait = 0.0, position
        if time > timing.ready[job]:
            slope = clocks.slope[position] + (timing.weight if time > timing.latest[job] else 0.0)
            next_wait = clocks.next_wait[position]
        before = position - 1
        if before < begin and (slope, next_wait) == (
            clocks.slope[before],
            clocks.next_wait[before],
        ):
            break
        clocks.slope[before], clocks.next_wait[before] = slope, next_wait
    return 2 * end - begin - position


@inline
def _arrival(timing: Timing, last: int, time: float, job: int) -> float:
    return max(time + timing.cost[timing.kind[last], timing.kind[job]], timing.ready[job])


@inline
def _extra_penalty(timing: Timing, job: int, old: float, new: float) -> float:
    return timing.weight * (overdue(new, timing.latest[job]) - overdue(old, timing.latest[job]))
