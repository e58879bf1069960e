"""The three phases of the artificial bee colony (Karaboga, 2005), on tours.

Iteration 0 places the food sources. The number of an evaluation fixes its random draws.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import Streams
from etvsched.compiled.vectors import copy, unsigned
from etvsched.solvers.discrete_colony.moves import (
    MOVES_AT_ONCE,
    Entries,
    copy_part,
    draw_moves,
    move_at,
    write_exchanged,
)
from etvsched.solvers.discrete_colony.tours import Tours, evaluate_exchange, read_tour
from etvsched.solvers.sort_mapping.decoding import cutoff
from etvsched.swarm.box import Box, place_at_random
from etvsched.swarm.landscape import evaluate, rounding_in
from etvsched.swarm.progress import Progress, end_iteration, goes_on, remember_best

_SCOUT_MOVES = 3
_GREEDY, _ANY = 0.0, np.inf  # what a move may add to the cost


class DiscreteColony(NamedTuple):
    """The settings and the food sources of a trial."""

    employed: int  # bees on each source
    onlookers: int
    limit: int  # moves without a gain, after which a source is abandoned
    streams: Streams
    box: Box  # of the random keys that give the first tours
    scratch_keys: Floats  # (n,)
    scratch_moves: Entries  # a `move_buffer`
    tours: Entries  # (sources, n + ETVs + 1)
    places: Entries  # (sources, n + 1) each job's position in the tour
    costs: Floats  # (sources,)
    failures: Ints  # (sources,) moves since the last gain


@kernel
def advance_discrete_colony(
    tours: Tours, colony: DiscreteColony, progress: Progress, until: int
) -> None:
    """Run up to iteration `until`, or to the end of the budget."""
    sources, budget = len(colony.costs), progress.budget
    while goes_on(progress, until):
        used = progress.state[0].evaluations
        if progress.state[0].iteration < 0:
            used = min(sources, budget)
            for source in range(used):
                _place(tours, colony, source)
        else:
            for source in range(sources):
                used = _make_moves(tours, colony, source, used, colony.employed, budget, _GREEDY)
            best = _best(colony.costs)
            used = _make_moves(tours, colony, best, used, colony.onlookers, budget, _GREEDY)
            for source in range(sources):
                if source != best and colony.failures[source] > colony.limit:
                    used = _scout(tours, colony, source, best, used, budget)
        remember_best(tours.landscape, progress, colony.tours, colony.costs)
        end_iteration(progress, used)


@inline
def _place(tours: Tours, colony: DiscreteColony, source: int) -> None:
    """A random legal tour."""
    tour = colony.tours[source]
    place_at_random(colony.box, colony.streams, source, colony.scratch_keys)
    colony.costs[source] = evaluate(tours.landscape, colony.scratch_keys)
    read_tour(tours, tour)
    _note_places(tour, 0, len(tour), colony.places[source])


@inline
def _scout(
    tours: Tours, colony: DiscreteColony, source: int, best: int, used: int, budget: int
) -> int:
    """Start the source again a few random moves from the best. Returns the new `used`."""
    copy(colony.tours[best], colony.tours[source])
    copy(colony.places[best], colony.places[source])
    colony.costs[source] = colony.costs[best]
    used = _make_moves(tours, colony, source, used, _SCOUT_MOVES, budget, _ANY)
    colony.failures[source] = 0
    return used


@helper
def _make_moves(
    tours: Tours,
    colony: DiscreteColony,
    source: int,
    used: int,
    moves: int,
    budget: int,
    allowance: float,
) -> int:
    """Try so many moves, and keep the legal ones that add at most `allowance` to the cost.

    `used` is the trial's evaluations so far. Returns its new value, at most `budget`.
    """
    end = min(used + moves, budget)
    tour, place, cost = colony.tours[source], colony.places[source], colony.costs[source]
    size, last_gain = len(tour) - 2, used - colony.failures[source]
    for evaluation in range(used, end if size > 1 else used):  # a lone job has nowhere to go
        m = (evaluation - used) & (MOVES_AT_ONCE - 1)
        if m == 0:
            count = min(MOVES_AT_ONCE, end - evaluation)
            draw_moves(colony.streams.move, evaluation, count, size, colony.scratch_moves)
        move = move_at(colony.scratch_moves, m)
        noise = rounding_in(tours.landscape, cost)
        to_beat = cutoff(cost + allowance, noise, True)
        new_cost = evaluate_exchange(tours, tour, place, cost, move, to_beat)
        if new_cost < to_beat:
            write_exchanged(move, tour, tours.scratch_tour)
            copy_part(tours.scratch_tour, move[0], move[3], tour, move[0])
            if tours.needs_places:
                _note_places(tour, move[0], move[3], place)
            if new_cost < cost - noise:
                last_gain = evaluation + 1
            cost = new_cost
    colony.costs[source], colony.failures[source] = cost, end - last_gain
    return end


@inline
def _note_places(tour: Entries, begin: int, end: int, place: Entries) -> None:
    for position in range(begin, end):
        place[unsigned(tour[unsigned(position)])] = position


@inline
def _best(costs: Floats) -> int:
    best = 0
    for source in range(1, len(costs)):
        if costs[source] < costs[best]:
            best = source
    return best
