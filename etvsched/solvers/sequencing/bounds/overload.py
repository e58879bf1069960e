"""The lateness that no schedule avoids, because more work is due than the vehicles can do.

Total lateness is the number of overdue, unfinished jobs, summed over time. So each moment is
bounded alone: of the jobs due by then, no schedule has finished more than one that does nothing
else, may interrupt its jobs, and always turns to the job with least left. The vehicles count as
one that is so many times as fast.
"""

import heapq
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.proof import Overload

_ROUNDING = 1e-12  # relative; taken off every finish, so that summing times cannot raise a bound
_MOST_STEPS = 200_000  # jobs times due times looked at: about a tenth of a second


class Overloading(NamedTuple):
    least_tardiness: float  # in total
    windows: list[Overload]  # the worst of those that overlap, by time


def overloading(release: Floats, due: Floats, work: Floats, vehicles: int = 1) -> Overloading:
    """Job j holds one vehicle for `work[j]` or more, from `release[j]` on, and ends by `due[j]`.

    A job without a deadline has an infinite one. No work is negative.
    """
    jobs = np.flatnonzero(np.isfinite(due))
    jobs = jobs[np.argsort(release[jobs], kind="stable")]
    release, due, length = release[jobs], due[jobs], work[jobs] / vehicles
    alone = np.maximum(_rounded_down(release + work[jobs]) - due, 0.0).sum()

    missed = missed_dues(release, due, length)
    tardiness, windows = 0.0, []
    for moment, next_moment in zip(missed, np.append(missed, np.inf)[1:], strict=True):
        owed = np.flatnonzero(due <= moment)
        busy = owed[busy_since(moment, release[owed], length[owed]) :]
        finishes = _rounded_down(soonest_finishes(release[busy], length[busy]))
        tardiness += (np.clip(finishes, moment, next_moment) - moment).sum()
        begin = min(release[busy[0]], moment)
        windows.append(Overload(float(begin), float(moment), float(work[jobs[busy]].sum())))
    return Overloading(float(max(alone, tardiness)), worst_apart(windows, vehicles))


def soonest_finishes(release: Floats, length: Floats) -> Floats:
    """By rising time: no schedule ends k jobs sooner. `release` is sorted."""
    releases = release.tolist()
    left: list[float] = []
    finishes = []
    for work, clock, until in zip(length.tolist(), releases, [*releases[1:], np.inf], strict=True):
        heapq.heappush(left, work)
        while left and clock + left[0] <= until:
            clock += heapq.heappop(left)
            finishes.append(clock)
        if left:
            left[0] -= until - clock
    return np.array(finishes)


def missed_dues(release: Floats, due: Floats, length: Floats) -> Floats:
    """The due times by which not all that is due can be done; an even sample if they are many."""
    if len(due) == 0:
        return due
    by_due = np.argsort(due, kind="stable")
    all_done = np.maximum.accumulate(_finishes_by_urgency(release, due, length)[by_due])
    missed = np.unique(due[by_due][_rounded_down(all_done) > due[by_due]])
    return missed[:: 1 + len(missed) * len(due) // _MOST_STEPS]


def _finishes_by_urgency(release: Floats, due: Floats, length: Floats) -> Floats:
    """Of each job, if the one due first always interrupts the others. `release` is sorted."""
    releases, dues, left = release.tolist(), due.tolist(), length.tolist()
    finishes = np.empty(len(due))
    waiting: list[tuple[float, int]] = []
    for job, (clock, until) in enumerate(zip(releases, [*releases[1:], np.inf], strict=True)):
        heapq.heappush(waiting, (dues[job], job))
        while waiting and clock + left[waiting[0][1]] <= until:
            done = heapq.heappop(waiting)[1]
            finishes[done] = clock = clock + left[done]
        if waiting:
            left[waiting[0][1]] -= until - clock
    return finishes


def busy_since(moment: float, release: Floats, length: Floats) -> int:
    """The first job after the last pause before `moment`. `release` is sorted."""
    unhindered = release + np.cumsum(length[::-1])[::-1]
    begun: Ints = np.flatnonzero(release <= moment)
    return int(unhindered[begun].argmax()) if len(begun) else 0


def worst_apart(windows: list[Overload], vehicles: int) -> list[Overload]:
    def excess(window: Overload) -> float:
        return window.work - vehicles * (window.end - window.begin)

    kept: list[Overload] = []
    for window in sorted(windows, key=excess, reverse=True):
        apart = all(window.end <= other.begin or other.end <= window.begin for other in kept)
        if apart and window.begin < window.end and excess(window) > 0:
            kept.append(window)
    return sorted(kept)


def _rounded_down(times: Floats) -> Floats:
    return times - _ROUNDING * np.abs(times)
