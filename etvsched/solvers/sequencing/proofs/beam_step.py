"""One step of the beam search: every extension of the partial routes by a job, with its bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline, kernel
from etvsched.solvers.precedence import Links
from etvsched.solvers.sequencing.bounds.single_machine import SingleMachine
from etvsched.solvers.sequencing.costs.labels import (
    LABEL,
    MOST_LABELS,
    PARENT,
    PENALTY,
    TIME,
    Timing,
    extend,
    overdue,
)

JOB, BOUND, RANK = 3, 4, 5  # with TIME, PENALTY and PARENT, the columns of a partial route
COLUMNS = 6
_STEPS_PER_CALL = 20_000_000


class Lookahead(NamedTuple):
    """The tables that bound the cost of completing a partial route."""

    machine: SingleMachine
    soonest: Floats  # (kinds, kinds) from anchor to anchor, by way of any other jobs
    by_release: Ints  # jobs, in the machine's terms
    by_due: Ints  # only those that have a deadline
    by_length: Ints  # likewise
    hard: bool  # whether the deadlines are


@kernel
def branch(
    timing: Timing,
    links: Links,
    lookahead: Lookahead,
    sets: NDArray[np.bool_],
    first_route: Ints,
    routes: Floats,
    begin: int,
    cutoff: float,
    children: Floats,
    count: int,
) -> tuple[int, int, float]:
    """Append to `children[:count]` the children of the sets from `begin` on, bound below `cutoff`.

    Routes `first_route[s]:first_route[s + 1]` have all done the jobs of `sets[s]`. Stops early
    when `children` is full, or to let the caller check the time. Returns the next set, the new
    count, and a bound on the routes whose labels found no room.
    """
    machine, jobs, steps, overflow = lookahead.machine, sets.shape[1], 0, np.inf
    labels, floor = np.empty(LABEL * MOST_LABELS), np.empty(jobs)
    by_due, by_length = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    slopes = 0.0, 1 + timing.weight * (jobs + 1)
    for index in range(begin, len(sets)):
        if steps > _STEPS_PER_CALL or count + jobs * MOST_LABELS > len(children):
            return index, count, overflow
        done = sets[index]
        work_left = _release_floors(lookahead, done, floor)
        pending = _not_done(lookahead.by_due, done, by_due)
        _not_done(lookahead.by_length, done, by_length)
        steps += 4 * jobs
        for job in range(jobs):
            if done[job] or _blocked(links, done, job):
                continue
            end = 0
            for parent in range(first_route[index], first_route[index + 1]):
                route, last = routes[parent], int(routes[parent, JOB])
                if end // LABEL + timing.modes.modes_out[last] > MOST_LABELS:
                    overflow = min(overflow, route[BOUND])
                    continue
                state = route[TIME], route[PENALTY], parent
                end = extend(timing, last, job, state, slopes, labels, 0, end)
                steps += 8 + 2 * timing.modes.modes_in[job] * timing.modes.modes_out[last]
            for label in range(0, end, LABEL):
                time, penalty = labels[label + TIME], labels[label + PENALTY]
                unhindered = time + machine.outgoing[job] + work_left - machine.length[job]
                finish = float(max(unhindered, floor[job]) + machine.incoming[jobs])
                allowed = 0.0 if lookahead.hard else (cutoff - finish - penalty) / timing.weight
                late, looked = _least_tardiness(
                    timing, lookahead, job, time, by_due[:pending], by_length, allowed
                )
                late += overdue(finish, float(timing.due[jobs]))
                steps += 3 * looked
                bound = finish + penalty + timing.weight * late
                if bound >= cutoff or (lookahead.hard and late + penalty > 0):
                    continue
                child = children[count]
                child[TIME], child[PENALTY] = time, penalty
                child[PARENT], child[JOB] = labels[label + PARENT], job
                # Under a late release all bounds are equal; the least wasted time decides.
                child[BOUND], child[RANK] = bound, bound + unhindered
                count += 1
    return len(sets), count, overflow


@inline
def _release_floors(lookahead: Lookahead, done: NDArray[np.bool_], floor: Floats) -> float:
    """Fill `floor[j]` with the least makespan that releases allow without j. Returns work left."""
    machine, order = lookahead.machine, lookahead.by_release
    work, latest = 0.0, -np.inf
    for index in range(len(order) - 1, -1, -1):
        job = order[index]
        if not done[job]:
            floor[job] = latest
            work += machine.length[job]
            latest = max(latest, machine.release[job] + work)
    after, latest = work, -np.inf
    for job in order:
        if not done[job]:
            floor[job] = max(floor[job], latest - machine.length[job])
            latest = max(latest, machine.release[job] + after)
            after -= machine.length[job]
    return work


@inline
def _least_tardiness(
    timing: Timing,
    lookahead: Lookahead,
    last: int,
    time: float,
    by_due: Ints,
    by_length: Ints,
    allowed: float,
) -> tuple[float, int]:
    """A bound on the tardiness of `last` and the jobs left, and the number of jobs examined.

    It is the best of three: each job as if it came next; the greatest tardiness in order of due
    time; and the k-th soonest finish against the k-th due time. It stops early above `allowed`.
    """
    machine, own = lookahead.machine, overdue(time, timing.latest[last])
    in_due_order = in_length_order = time + machine.outgoing[last]
    alone = worst = paired = 0.0
    looked = shortest = 0
    for job in by_due:
        if job == last:
            continue
        if by_length[shortest] == last:
            shortest += 1
        arrival = time + lookahead.soonest[timing.kind[last], timing.kind[job]]
        alone += overdue(max(arrival, timing.ready[job]), timing.latest[job])
        in_due_order += machine.length[job]
        worst = max(worst, overdue(in_due_order, machine.due[job]))
        in_length_order += machine.length[by_length[shortest]]
        paired += overdue(in_length_order, machine.due[job])
        looked, shortest = looked + 1, shortest + 1
        if own + max(alone, worst) > allowed:
            break
    return own + max(alone, max(worst, paired)), looked


@inline
def _not_done(jobs: Ints, done: NDArray[np.bool_], left: Ints) -> int:
    count = 0
    for job in jobs:
        left[count] = job
        count += not done[job]
    return count


@inline
def _blocked(links: Links, done: NDArray[np.bool_], job: int) -> bool:
    for link in range(links.first_before[job], links.first_before[job + 1]):
        if not done[links.before[link]]:
            return True
    return False
