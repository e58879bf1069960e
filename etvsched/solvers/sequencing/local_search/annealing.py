"""The inner loop of simulated annealing, over tours that obey the precedence."""

import math
from typing import NamedTuple

from etvsched.arrays import Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import draw, unit
from etvsched.solvers.precedence import Links
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.costs.labels import Timing
from etvsched.solvers.sequencing.local_search.neighbourhood import DRAWS, Neighbourhood, propose
from etvsched.solvers.sequencing.local_search.scans import SCANNED_POSITIONS, scan
from etvsched.solvers.sequencing.local_search.segment_exchange import (
    Move,
    fits,
    is_legal,
    source_of,
    travel_change,
)
from etvsched.solvers.sequencing.local_search.tour_times import (
    TourTimes,
    Weights,
    delay_cost,
    least_change,
    retime,
    weighted,
    weighted_change,
)

# Work is counted in steps, so that a budget takes about the same time on any problem. A step is
# one position written, and the others are set by how long they take beside it.
_STEPS_TO_PROPOSE = 12  # also the steps in a unit of work
_STEPS_TO_ESTIMATE = 6
_STEPS_TO_VISIT = 2  # a job whose links or time are looked at
_COPIES_PER_STEP = 8
_TURN = 64 * DRAWS  # the two kinds of proposal take turns, which suits the branch predictor

_COOLING = 0.02  # for each worse move taken: the temperature follows the last fifty or so
_HOTTEST = 1e100  # with no worse move to take, it only rises
_EARLY_REJECTION = 12  # temperatures; a move that is worse by more has 6 chances in a million


class Workspace(NamedTuple):
    """The arrays that annealing changes in place."""

    tour: Ints  # the current one
    place: Ints  # (n + 1,) each job's position in `tour`; the depot's is the last
    best: Ints  # the best tour so far
    spare: Ints  # room for a tour
    times: TourTimes


class Status(NamedTuple):
    """The numbers that one call of `anneal` hands on to the next."""

    temperature: float
    above_best: float  # the cost of `tour` over that of `best`
    gained: float  # by `best`, since the run began


@kernel
def anneal(
    space: Workspace,
    status: Status,
    arcs: Arcs,
    links: Links,
    timing: Timing | None,
    weights: Weights,
    moves: Neighbourhood,
    uphill: float,
    work: int,
) -> Status:
    """Try about `work` moves, changing `space` in place.

    The temperature adapts so that the share `uphill` of the proposals are accepted though worse:
    unlike a temperature, a share means the same at any scale of costs. A share of 0 holds the
    temperature fixed. Without `timing`, numba leaves out all that depends on it.
    """
    tour, times = space.tour, space.times
    temperature, above_best, gained = status
    steps, counter = work * _STEPS_TO_PROPOSE, 0
    if timing is not None:
        retime(1, len(tour) - 1, tour, timing, times)
    while steps > 0:
        # Propose.
        steps, counter = steps - _STEPS_TO_PROPOSE, counter + DRAWS
        if timing is not None and counter % _TURN < moves.scanned * _TURN:
            steps -= SCANNED_POSITIONS
            move = scan(tour, arcs, moves, counter, temperature)
        else:
            move = propose(tour, space.place, moves, counter)
        first, _, _, end = move
        if not fits(move, tour):
            continue
        temperature = min(temperature * (1 + _COOLING * uphill), _HOTTEST)

        # A lower bound on its cost rejects nearly every move.
        change = travel_change(move, tour, arcs.kind, arcs.cost)
        travel_term, local_temperature = weights.travel * change, temperature
        if timing is not None:
            steps -= _STEPS_TO_ESTIMATE
            change = weighted(weights, least_change(move, tour, timing, times))
            local_temperature *= delay_cost(weights, times, end - 1)  # hotter amid a backlog
        if change + travel_term > _EARLY_REJECTION * local_temperature:
            continue
        uniform = unit(draw(moves.key, counter + DRAWS - 1))  # for the Metropolis criterion
        limit = weights.noise - local_temperature * math.log(1 - uniform) - travel_term
        if change > limit:
            continue

        # Accept it if it is legal, and its exact cost is within the limit too.
        legal, visited = is_legal(move, tour, space.place, links)
        steps -= _STEPS_TO_VISIT * visited
        if not legal:
            continue
        if timing is not None:
            change, end = weighted_change(limit, weights, move, tour, timing, times)
            steps -= _STEPS_TO_VISIT * (end - first)
            if change > limit:
                continue

        # Commit it. The best tour is copied only as the search is about to leave it.
        if change > weights.noise and above_best < -weights.noise:
            steps -= _keep_as_best(space)
            above_best, gained = 0.0, gained - above_best
        steps -= _swap(space, move)
        if timing is not None:
            steps -= retime(first, end, tour, timing, times)
        above_best += change
        if change + travel_term > weights.noise and uphill > 0:
            temperature *= 1 - _COOLING
    if above_best < -weights.noise:
        _keep_as_best(space)
        above_best, gained = 0.0, gained - above_best
    return Status(temperature, above_best, gained)


@inline
def _swap(space: Workspace, move: Move) -> int:
    """Returns the steps taken."""
    first, _, _, end = move
    for position in range(first, end):
        space.spare[position] = space.tour[source_of(move, position)]
    for position in range(first, end):
        space.tour[position] = space.spare[position]
        space.place[space.spare[position]] = position
    return end - first


@helper
def _keep_as_best(space: Workspace) -> int:
    """Returns the steps taken."""
    for position in range(len(space.tour)):
        space.best[position] = space.tour[position]
    return len(space.tour) // _COPIES_PER_STEP
