"""The times along a route, kept up to date so that most moves are judged without timing it.

Times are those of the relaxed pass (see `labels`), or else those of real modes. A real job takes
the way out that reaches the next job soonest, among those that keep its *promise*: its due time,
or its finish in the best modes of the route that the search began with, if that was later. That
route thus costs exactly its objective, and no other seems cheaper than it is.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.solvers.sequencing.costs.labels import Timing, overdue
from etvsched.solvers.sequencing.costs.ways import TIE, enter
from etvsched.solvers.sequencing.local_search.stretch_swaps import Move, source_of


class Clocks(NamedTuple):
    """By position in a route that has the depot at both ends."""

    time: Floats  # at the anchor
    penalty: Floats  # for the job's lateness, and for what the way to it adds to the one before's
    slope: Floats  # the least that a second's delay here adds to the objective at later positions
    next_wait: Ints  # the next position that waits for its release, and so may absorb a delay
    promise: Floats  # by job; empty for relaxed times
    haste: float = 0.0  # taken off every arc of relaxed times

    @classmethod
    def unset(cls, jobs: int, promise: Floats) -> "Clocks":
        size = jobs + 2
        return cls(np.zeros(size), np.zeros(size), np.ones(size), np.full(size, size), promise)


class Change(NamedTuple):
    objective: float
    waiting: float  # of all jobs together, counted up to their anchors


class Aim(NamedTuple):
    """What a second of each counts for."""

    objective: float
    waiting: float
    driving: float  # guides the walk, but does not decide which route is the best
    risk: float  # 1 if the walk may raise the objective, 0 if not
    noise: float = 0.0  # a smaller change of the objective is rounding


@inline
def worth(aim: Aim, change: Change) -> float:
    objective = change.objective if abs(change.objective) > aim.noise else 0.0
    return aim.objective * objective + aim.waiting * change.waiting


@inline
def price_of_delay(aim: Aim, clocks: Clocks, position: int) -> float:
    """What a second lost here costs the walk."""
    queue = clocks.next_wait[position] - position
    return aim.driving + aim.risk * clocks.slope[position] + aim.waiting * queue


@inline
def least_change(move: Move, route: Ints, timing: Timing, clocks: Clocks) -> Change:
    """A lower bound, from the first job of each stretch: costs are convex in any delay."""
    a, b, c, d = move
    objective, waiting, time, last = 0.0, 0.0, clocks.time[a - 1], route[a - 1]
    for begin, end in ((c, d), (b, c), (a, b), (d, len(route))):
        if begin == end:
            continue
        job = route[begin]
        time = _relaxed_arrival(timing, clocks, last, time, job)
        delay = time - clocks.time[begin]
        objective += _penalty(timing, job, time) - clocks.penalty[begin]
        objective += clocks.slope[begin] * delay
        waiting += (min(clocks.next_wait[begin], end) - begin) * delay
        if clocks.next_wait[begin] < end:
            time = clocks.time[end - 1]
        else:
            if end < len(route):  # the slope counted the jobs beyond the stretch too
                objective -= clocks.slope[end - 1] * delay
            time = clocks.time[end - 1] + delay
        last = route[end - 1]
    return Change(objective, waiting)


@inline
def worth_up_to(
    limit: float, aim: Aim, move: Move, route: Ints, timing: Timing, clocks: Clocks
) -> tuple[float, int]:
    """The `worth` of the move's change, or less but above `limit`; and the last position timed."""
    a, _, _, d = move
    objective, waiting, time, last = 0.0, 0.0, clocks.time[a - 1], route[a - 1]
    for position in range(a, len(route)):
        source = source_of(move, position)
        time, penalty = _arrival(timing, clocks, last, time, route[source])
        delay = time - clocks.time[source]
        objective += penalty - clocks.penalty[source]
        waiting += delay
        if position >= d:
            behind = clocks.next_wait[position] - position - 1
            least = worth(
                aim, Change(objective + clocks.slope[position] * delay, waiting + behind * delay)
            )
            if least > limit or abs(delay) <= TIE:
                break
        last = route[source]
    return least, position


@helper
def retime(begin: int, end: int, route: Ints, timing: Timing, clocks: Clocks) -> int:
    """Update `clocks` after a change in `begin..end`. Returns the positions visited."""
    time = clocks.time[begin - 1]
    for position in range(begin, end + 1):
        time, penalty = _arrival(timing, clocks, route[position - 1], time, route[position])
        clocks.time[position], clocks.penalty[position] = time, penalty

    slope, next_wait = clocks.slope[end], clocks.next_wait[end]
    for position in range(end, 0, -1):
        job, time, before = route[position], clocks.time[position], position - 1
        if time <= timing.ready[job]:
            slope, next_wait = 0.0, position
        elif time > timing.latest[job]:
            slope += timing.weight
        unchanged = slope == clocks.slope[before] and next_wait == clocks.next_wait[before]
        if unchanged and before < begin:
            break
        clocks.slope[before], clocks.next_wait[before] = slope, next_wait
    return 2 * end - begin - position


@inline
def _arrival(
    timing: Timing, clocks: Clocks, last: int, clock: float, job: int
) -> tuple[float, float]:
    """The time and the penalty at the anchor of `job`, from that of `last` at `clock`."""
    time, later = _relaxed_arrival(timing, clocks, last, clock, job), 0.0
    if len(clocks.promise) and _modes_may_clash(timing, last, clock, job):
        time, later = _real_arrival(timing, clocks.promise[last], last, clock, job, time)
    return time, _penalty(timing, job, time) + timing.weight * later


@inline
def _relaxed_arrival(timing: Timing, clocks: Clocks, last: int, clock: float, job: int) -> float:
    arc = timing.cost[timing.kind[last], timing.kind[job]] - clocks.haste
    return max(clock + arc, timing.ready[job])


@inline
def _modes_may_clash(timing: Timing, last: int, clock: float, job: int) -> bool:
    """Whether the fastest way may miss the due time of `last`, or wait for the release of `job`."""
    ways = timing.ways
    may_be_late = ways.ways_out[last] > 1 and clock > timing.safe[last]
    may_wait = ways.ways_in[job] > 1 and clock + timing.least_tail[last] < ways.release[job]
    return may_be_late or may_wait


@helper
def _real_arrival(
    timing: Timing, promise: float, last: int, clock: float, job: int, relaxed: float
) -> tuple[float, float]:
    """Also returns how much later than due `last` is than by its shortest way out."""
    ways, soonest = timing.ways, clock + timing.least_tail[last]
    unavoidable = overdue(soonest, timing.due[last])
    best, best_later = np.inf, np.inf
    for way in range(ways.first[last], ways.first[last] + ways.ways_out[last]):
        finish = clock + ways.tail[way]
        if finish > max(promise, soonest) + TIE:
            continue
        time = enter(ways, ways.destination[way], finish, job)[0]
        later = overdue(finish, timing.due[last]) - unavoidable
        if time < best - TIE or (time <= best + TIE and later < best_later):
            best, best_later = time, later
        if best <= relaxed + TIE and best_later == 0:
            break
    return best, best_later


@inline
def _penalty(timing: Timing, job: int, time: float) -> float:
    return timing.weight * overdue(time, timing.latest[job])
