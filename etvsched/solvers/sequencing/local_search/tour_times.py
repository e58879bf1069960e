"""The times along a tour, kept up to date so that most moves are judged without timing it all.

They are the times of the relaxed pass (see `labels`), or else those of real modes. In that case a
job takes the mode that reaches the next job soonest, among those that keep its *finish limit*: its
due time, or its finish in the starting tour's best modes if that was later. The starting tour thus
costs exactly its objective, and no other seems cheaper than it is.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.solvers.sequencing.costs.labels import Timing, overdue
from etvsched.solvers.sequencing.costs.mode_table import TIE, reach_anchor
from etvsched.solvers.sequencing.local_search.segment_exchange import Move, source_of


class TourTimes(NamedTuple):
    """Times and marginal costs by position in a tour, (n + 2,)."""

    time: Floats  # at the anchor
    penalty: Floats  # the job's weighted tardiness, and what the mode adds to its predecessor's
    slope: Floats  # the least that a second's delay here adds to the objective at later positions
    next_wait: Ints  # the next position that waits for its release, and so may absorb a delay
    finish_limit: Floats  # by job; empty for relaxed times
    arc_discount: float = 0.0  # seconds taken off every arc of relaxed times


class Change(NamedTuple):
    """What a move adds, in seconds."""

    objective: float
    waiting: float  # of all jobs together, counted up to their anchors


class Weights(NamedTuple):
    """The weights of the terms that annealing minimises."""

    objective: float
    waiting: float
    travel: float  # guides the search, but does not decide which tour is the best
    may_worsen: float  # 1 if a move may raise the objective, 0 if not
    noise: float = 0.0  # a smaller change of the objective is rounding


@inline
def weighted(weights: Weights, change: Change) -> float:
    objective = change.objective if abs(change.objective) > weights.noise else 0.0
    return weights.objective * objective + weights.waiting * change.waiting


@inline
def delay_cost(weights: Weights, times: TourTimes, position: int) -> float:
    """The weighted cost of a second's delay at this position."""
    queue = times.next_wait[position] - position
    return weights.travel + weights.may_worsen * times.slope[position] + weights.waiting * queue


@inline
def least_change(move: Move, tour: Ints, timing: Timing, times: TourTimes) -> Change:
    """A lower bound on the change, from each segment's first job: costs are convex in a delay."""
    a, b, c, d = move
    objective, waiting, time, last = 0.0, 0.0, times.time[a - 1], tour[a - 1]
    for begin, end in ((c, d), (b, c), (a, b), (d, len(tour))):
        if begin == end:
            continue
        job = tour[begin]
        time = _relaxed_arrival(timing, times, last, time, job)
        delay = time - times.time[begin]
        objective += _penalty(timing, job, time) - times.penalty[begin]
        objective += times.slope[begin] * delay
        waiting += (min(times.next_wait[begin], end) - begin) * delay
        if times.next_wait[begin] < end:
            time = times.time[end - 1]
        else:
            if end < len(tour):  # the slope counted the jobs beyond the segment too
                objective -= times.slope[end - 1] * delay
            time = times.time[end - 1] + delay
        last = tour[end - 1]
    return Change(objective, waiting)


@inline
def weighted_change(
    limit: float, weights: Weights, move: Move, tour: Ints, timing: Timing, times: TourTimes
) -> tuple[float, int]:
    """The move's `weighted` change, or a bound on it above `limit`; and the last position timed."""
    a, _, _, d = move
    objective, waiting, time, last = 0.0, 0.0, times.time[a - 1], tour[a - 1]
    for position in range(a, len(tour)):
        source = source_of(move, position)
        time, penalty = _arrival(timing, times, last, time, tour[source])
        delay = time - times.time[source]
        objective += penalty - times.penalty[source]
        waiting += delay
        if position >= d:
            behind = times.next_wait[position] - position - 1
            change = Change(objective + times.slope[position] * delay, waiting + behind * delay)
            least = weighted(weights, change)
            if least > limit or abs(delay) <= TIE:
                break
        last = tour[source]
    return least, position


@helper
def retime(begin: int, end: int, tour: Ints, timing: Timing, times: TourTimes) -> int:
    """Update `times` after a change in `begin..end`. Returns the positions visited."""
    time = times.time[begin - 1]
    for position in range(begin, end + 1):
        time, penalty = _arrival(timing, times, tour[position - 1], time, tour[position])
        times.time[position], times.penalty[position] = time, penalty

    slope, next_wait = times.slope[end], times.next_wait[end]
    for position in range(end, 0, -1):
        job, time, before = tour[position], times.time[position], position - 1
        if time <= timing.ready[job]:
            slope, next_wait = 0.0, position
        elif time > timing.latest[job]:
            slope += timing.weight
        unchanged = slope == times.slope[before] and next_wait == times.next_wait[before]
        if unchanged and before < begin:
            break
        times.slope[before], times.next_wait[before] = slope, next_wait
    return 2 * end - begin - position


@inline
def _arrival(
    timing: Timing, times: TourTimes, last: int, clock: float, job: int
) -> tuple[float, float]:
    """The time and the penalty at the anchor of `job`, from that of `last` at `clock`."""
    time, later = _relaxed_arrival(timing, times, last, clock, job), 0.0
    if len(times.finish_limit) and _relaxation_may_err(timing, last, clock, job):
        time, later = _real_arrival(timing, times.finish_limit[last], last, clock, job, time)
    return time, _penalty(timing, job, time) + timing.weight * later


@inline
def _relaxed_arrival(timing: Timing, times: TourTimes, last: int, clock: float, job: int) -> float:
    arc = timing.cost[timing.kind[last], timing.kind[job]] - times.arc_discount
    return max(clock + arc, timing.ready[job])


@inline
def _relaxation_may_err(timing: Timing, last: int, clock: float, job: int) -> bool:
    """Whether the fastest mode may miss the due time of `last`, or wait for `job`'s release."""
    modes = timing.modes
    may_be_late = modes.modes_out[last] > 1 and clock > timing.safe[last]
    may_wait = modes.modes_in[job] > 1 and clock + timing.least_tail[last] < modes.release[job]
    return may_be_late or may_wait


@helper
def _real_arrival(
    timing: Timing, finish_limit: float, last: int, clock: float, job: int, relaxed: float
) -> tuple[float, float]:
    """The time at the anchor of `job` in real modes, and the tardiness that they add to `last`."""
    modes, soonest = timing.modes, clock + timing.least_tail[last]
    unavoidable = overdue(soonest, timing.due[last])
    best, best_later = np.inf, np.inf
    for mode in range(modes.first[last], modes.first[last] + modes.modes_out[last]):
        finish = clock + modes.tail[mode]
        if finish > max(finish_limit, soonest) + TIE:
            continue
        time = reach_anchor(modes, modes.destination[mode], finish, job)[0]
        later = overdue(finish, timing.due[last]) - unavoidable
        if time < best - TIE or (time <= best + TIE and later < best_later):
            best, best_later = time, later
        if best <= relaxed + TIE and best_later == 0:
            break
    return best, best_later


@inline
def _penalty(timing: Timing, job: int, time: float) -> float:
    return timing.weight * overdue(time, timing.latest[job])
