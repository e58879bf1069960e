"""Simulated annealing over legal orders, on a budget of work and with no clock."""

from typing import NamedTuple

import numpy as np

from etvsched.compiled import Floats, Ints, kernel
from etvsched.sequencing.clocks import Clocks, change_up_to, least_change, retime
from etvsched.sequencing.moves import (
    Random,
    extra_driving,
    is_legal,
    propose,
    source_of,
    uniform,
)
from etvsched.sequencing.precedence import Links
from etvsched.sequencing.timing import Timing, timed_cost

COST, BEST_COST, TEMPERATURE = range(3)
_STEPS_PER_WORK = 12  # a unit of work is one proposal, or this many positions visited
_NOISE = 1e-7
_COOLING = 0.02
_HOTTEST = 1e100  # with no worse move to accept, the temperature only rises


class Walk(NamedTuple):
    """Where the search stands. Routes have the depot at both ends."""

    route: Ints
    place: Ints  # of each job in `route`; the depot's is the last
    trial: Ints  # equals `route` between moves
    best: Ints
    clocks: Clocks
    gauges: Floats  # COST and BEST_COST as changes since the start, and TEMPERATURE
    random: Random
    scratch: Floats  # for `timed_cost`


class Style(NamedTuple):
    timed: bool
    exact: bool  # judge by the exact cost whatever the relaxed cost lets through
    guided: float  # the share of moves that follow the neighbour lists
    thrift: float  # with times: what a second of driving counts for where it delays nothing


@kernel
def anneal(
    walk: Walk,
    timing: Timing,
    links: Links,
    near: Ints,
    style: Style,
    first: int,
    uphill: float,
    work: int,
) -> None:
    """Go on for `work`, steering the temperature so as to accept `uphill` of the worse moves.

    Only positions from `first` on change, and not the last. A share means the same whatever the
    scale of the costs, which a temperature does not.
    """
    route, place, trial, best, clocks, gauges, random, scratch = walk
    cost, best_cost, temperature = gauges[COST], gauges[BEST_COST], gauges[TEMPERATURE]
    jobs, steps, exact_cost = len(route) - 2, work * _STEPS_PER_WORK, 0.0
    move, end, change, limit = (1, 1, 1, 1), jobs + 1, 0.0, np.inf
    if style.timed:
        retime(first, first, jobs + 1, route, timing, clocks)
    if style.exact:
        exact_cost = timed_cost(timing, route[1:-1], limit, scratch)
    while steps > 0:
        steps -= _STEPS_PER_WORK
        cut = first + int(uniform(random) * (jobs + 2 - first))
        a, b, c, d = move = propose(cut, route, place, near, style.guided, random)
        if not first <= a < b <= c < d <= jobs + 1:
            continue

        change = extra_driving(move, route, timing.kind, timing.cost)
        thrift, scale = 0.0, temperature
        if style.timed:
            steps -= _STEPS_PER_WORK // 2
            thrift = style.thrift * change
            change = least_change(move, route, timing, clocks)
            scale *= style.thrift + clocks.slope[d - 1]
        temperature = min(temperature * (1 + _COOLING * uphill), _HOTTEST)
        if change + thrift > 12 * scale:
            continue
        limit = _NOISE - scale * np.log(1 - uniform(random)) - thrift
        if change > limit:
            continue
        legal, looked = is_legal(move, route, place, links)
        steps -= 2 * looked
        if not legal:
            continue
        if style.timed:
            change, end = change_up_to(limit, move, route, timing, clocks)
            steps -= 2 * (end - a)
            if change > limit:
                continue

        for position in range(a, d):
            trial[position] = route[source_of(move, position)]
        steps -= d - a
        if style.exact:
            change = timed_cost(timing, trial[1:-1], exact_cost + limit, scratch) - exact_cost
            steps -= 20 * jobs
            if change >= limit - _NOISE / 2:
                for position in range(a, d):
                    trial[position] = route[position]
                continue
            exact_cost += change
        for position in range(a, d):
            route[position] = trial[position]
            place[trial[position]] = position
        if style.timed:
            steps -= retime(first, a, end, route, timing, clocks)

        cost += change
        if change + thrift > _NOISE:
            temperature *= 1 - _COOLING
        if cost < best_cost - _NOISE:
            best_cost = cost
            for position in range(first, jobs + 1):
                best[position] = route[position]
            steps -= (jobs - first) // 8
    gauges[COST], gauges[BEST_COST], gauges[TEMPERATURE] = cost, best_cost, temperature
