"""Simulated annealing over legal orders, on a budget of work and with no clock."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline, kernel
from etvsched.sequencing.costs.arcs import Arcs
from etvsched.sequencing.costs.labels import Timing, timed_cost
from etvsched.sequencing.local_search.relaxed_times import (
    Clocks,
    change_up_to,
    least_change,
    retime,
)
from etvsched.sequencing.local_search.stretch_swaps import (
    Random,
    extra_driving,
    is_legal,
    propose,
    source_of,
    uniform,
)
from etvsched.sequencing.precedence import Links

COST, BEST_COST, TEMPERATURE = range(3)
_STEPS_PER_WORK = 12  # a unit of work is one proposal, or this many positions visited
_NOISE = 1e-7
_COOLING = 0.02
_HOTTEST = 1e100  # with no worse move to accept, the temperature only rises
_HOPELESS = 12  # temperatures; a move that is worse by more is not worth a random draw
_THRIFT = 0.2  # what a second of driving counts for even where it delays nothing


class Walk(NamedTuple):
    """Where the search stands. Routes have the depot at both ends."""

    route: Ints
    place: Ints  # of each job in `route`; the depot's is the last
    trial: Ints  # equals `route` between moves
    best: Ints
    clocks: Clocks
    gauges: Floats  # COST and BEST_COST as changes since the start, and TEMPERATURE
    random: Random
    scratch: Floats  # for `timed_cost`; empty to judge by the relaxed cost alone


@kernel
def anneal(
    walk: Walk,
    arcs: Arcs,
    timing: Timing | None,
    links: Links,
    near: Ints,
    uphill: float,
    work: int,
) -> None:
    """Go on for `work`, steering the temperature so as to accept `uphill` of the worse moves.

    A share means the same whatever the scale of the costs, which a temperature does not.
    Without `timing`, numba leaves out all that depends on it.
    """
    route, place, trial, _, clocks, gauges, random, scratch = walk
    jobs, steps, exact_cost = len(route) - 2, work * _STEPS_PER_WORK, 0.0
    temperature, guided, end = gauges[TEMPERATURE], 0.6, jobs + 1
    if timing is not None:
        guided = 0.4  # with times, what is near in the route matters more than what is cheap
        retime(1, end, route, timing, clocks)
        if len(scratch):
            exact_cost = timed_cost(timing, route[1:-1], np.inf, scratch)
    while steps > 0:
        steps -= _STEPS_PER_WORK
        a, b, c, d = move = propose(route, place, near, guided, random)
        if not 1 <= a < b <= c < d <= jobs + 1:
            continue

        change = extra_driving(move, route, arcs.kind, arcs.cost)
        thrift, scale = 0.0, temperature
        if timing is not None:
            steps -= _STEPS_PER_WORK // 2
            thrift = _THRIFT * change
            change = least_change(move, route, timing, clocks)
            # Amid a backlog a second costs far more than elsewhere, so it is hotter there.
            scale *= _THRIFT + clocks.slope[d - 1]
        temperature = min(temperature * (1 + _COOLING * uphill), _HOTTEST)
        if change + thrift > _HOPELESS * scale:
            continue
        limit = _NOISE - scale * np.log(1 - uniform(random)) - thrift
        if change > limit:
            continue
        legal, looked = is_legal(move, route, place, links)
        steps -= 2 * looked
        if not legal:
            continue
        if timing is not None:
            change, end = change_up_to(limit, move, route, timing, clocks)
            steps -= 2 * (end - a)
            if change > limit:
                continue

        for position in range(a, d):
            trial[position] = route[source_of(move, position)]
        steps -= d - a
        if timing is not None and len(scratch):
            change = timed_cost(timing, trial[1:-1], exact_cost + limit, scratch) - exact_cost
            steps -= 20 * jobs
            if change >= limit - _NOISE / 2:
                for position in range(a, d):
                    trial[position] = route[position]
                continue
            exact_cost += change
        if change > _NOISE:
            steps -= _keep_if_best(walk)
        for position in range(a, d):
            route[position] = trial[position]
            place[trial[position]] = position
        if timing is not None:
            steps -= retime(a, end, route, timing, clocks)
        gauges[COST] += change
        if change + thrift > _NOISE:
            temperature *= 1 - _COOLING
    _keep_if_best(walk)
    gauges[TEMPERATURE] = temperature


@inline
def _keep_if_best(walk: Walk) -> int:
    """Returns the steps taken."""
    if walk.gauges[COST] >= walk.gauges[BEST_COST] - _NOISE:
        return 0
    walk.gauges[BEST_COST] = walk.gauges[COST]
    for position in range(len(walk.route)):
        walk.best[position] = walk.route[position]
    return len(walk.route) // 8
