"""Simulated annealing over legal orders, on a budget of work and with no clock."""

import math
from typing import NamedTuple

from etvsched.arrays import Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import draw, unit
from etvsched.solvers.precedence import Links
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.costs.labels import Timing
from etvsched.solvers.sequencing.local_search.clocks import (
    Aim,
    Clocks,
    least_change,
    price_of_delay,
    retime,
    worth,
    worth_up_to,
)
from etvsched.solvers.sequencing.local_search.proposals import DRAWS, Menu, propose
from etvsched.solvers.sequencing.local_search.scans import SCANNED_POSITIONS, scan
from etvsched.solvers.sequencing.local_search.stretch_swaps import (
    Move,
    extra_driving,
    fits,
    is_legal,
    source_of,
)

# Work is counted in steps, so that a budget takes about the same time on any problem. A step is
# one position written, and the others are set by how long they take beside it.
_STEPS_TO_PROPOSE = 12  # also the steps in a unit of work
_STEPS_TO_ESTIMATE = 6
_STEPS_TO_VISIT = 2  # a job whose links or time are looked at
_COPIES_PER_STEP = 8
_TURN = 64 * DRAWS  # the two kinds of proposal take turns, which the processor can foresee

_COOLING = 0.02  # for each worse move taken: the temperature follows the last fifty or so
_HOTTEST = 1e100  # with no worse move to take, it only rises
_HOPELESS = 12  # temperatures; a move that is worse by more has 6 chances in a million


class Walk(NamedTuple):
    """Where the search stands. Routes have the depot at both ends."""

    route: Ints
    place: Ints  # of each job in `route`; the depot's is the last
    best: Ints
    spare: Ints  # room for a route
    clocks: Clocks


class Gauges(NamedTuple):
    temperature: float
    above_best: float  # the cost of `route` over that of `best`
    gained: float  # by `best`, since the walk began


@kernel
def anneal(
    walk: Walk,
    gauges: Gauges,
    arcs: Arcs,
    links: Links,
    timing: Timing | None,
    aim: Aim,
    menu: Menu,
    uphill: float,
    work: int,
) -> Gauges:
    """Go on for `work`, steering the temperature so that `uphill` of the moves go to the worse.

    A share means the same whatever the scale of the costs, which a temperature does not. With a
    share of 0 the temperature stays. Without `timing`, numba leaves out all that depends on it.
    Changes `walk` in place.
    """
    route, clocks = walk.route, walk.clocks
    temperature, above_best, gained = gauges
    steps, counter = work * _STEPS_TO_PROPOSE, 0
    if timing is not None:
        retime(1, len(route) - 1, route, timing, clocks)
    while steps > 0:
        # Propose.
        steps, counter = steps - _STEPS_TO_PROPOSE, counter + DRAWS
        if timing is not None and counter % _TURN < menu.scanned * _TURN:
            steps -= SCANNED_POSITIONS
            move = scan(route, arcs, menu, counter, temperature)
        else:
            move = propose(route, walk.place, menu, counter)
        first, _, _, end = move
        if not fits(move, route):
            continue
        temperature = min(temperature * (1 + _COOLING * uphill), _HOTTEST)

        # Price it from below, which turns down nearly all.
        change = extra_driving(move, route, arcs.kind, arcs.cost)
        guidance, heat = aim.driving * change, temperature
        if timing is not None:
            steps -= _STEPS_TO_ESTIMATE
            change = worth(aim, least_change(move, route, timing, clocks))
            heat *= price_of_delay(aim, clocks, end - 1)  # amid a backlog it is hotter
        if change + guidance > _HOPELESS * heat:
            continue
        chance = unit(draw(menu.key, counter + DRAWS - 1))
        limit = aim.noise - heat * math.log(1 - chance) - guidance  # Metropolis's rule
        if change > limit:
            continue

        # Accept it if it is legal, and its full price is within the limit too.
        legal, visited = is_legal(move, route, walk.place, links)
        steps -= _STEPS_TO_VISIT * visited
        if not legal:
            continue
        if timing is not None:
            change, end = worth_up_to(limit, aim, move, route, timing, clocks)
            steps -= _STEPS_TO_VISIT * (end - first)
            if change > limit:
                continue

        # Commit it. The best route is copied only as the walk is about to leave it.
        if change > aim.noise and above_best < -aim.noise:
            steps -= _keep_as_best(walk)
            above_best, gained = 0.0, gained - above_best
        steps -= _swap(walk, move)
        if timing is not None:
            steps -= retime(first, end, route, timing, clocks)
        above_best += change
        if change + guidance > aim.noise and uphill > 0:
            temperature *= 1 - _COOLING
    if above_best < -aim.noise:
        _keep_as_best(walk)
        above_best, gained = 0.0, gained - above_best
    return Gauges(temperature, above_best, gained)


@inline
def _swap(walk: Walk, move: Move) -> int:
    """Returns the steps taken."""
    first, _, _, end = move
    for position in range(first, end):
        walk.spare[position] = walk.route[source_of(move, position)]
    for position in range(first, end):
        walk.route[position] = walk.spare[position]
        walk.place[walk.spare[position]] = position
    return end - first


@helper
def _keep_as_best(walk: Walk) -> int:
    """Returns the steps taken."""
    for position in range(len(walk.route)):
        walk.best[position] = walk.route[position]
    return len(walk.route) // _COPIES_PER_STEP
