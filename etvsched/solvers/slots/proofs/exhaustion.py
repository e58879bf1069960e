"""The searches that leave nothing out, a part at a time, for cases that are small enough."""

import math
from collections.abc import Callable, Iterator
from itertools import count

from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.incumbent import Incumbent
from etvsched.solvers.slots.proofs import placements
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.branching import MOST_TASKS, Branching
from etvsched.solvers.slots.rack import Rack

Offer = Callable[[Route], None]  # times a route, and offers it to the incumbent

_NODES_PER_TURN, _NODES_FOR_WAITING = 5000, 5000
_PLACEMENTS_PER_TURN = 50


def exhaust(
    rack: Rack,
    best: Incumbent[Schedule],
    bound: Bound,
    offer: Offer,
    improve: Callable[[Route], float],
    clock: Deadline,
) -> Iterator[None]:
    """Each step is a turn's work. `improve` offers its schedule, and bounds the route's slots."""
    if rack.scenario.fleet is None:
        # The last rush alone is often proof enough, and far quicker than the whole.
        for moment in sorted({0.0, bound.last_rush(best.solution)}, reverse=True):
            if (bound.earliest >= moment).sum() <= MOST_TASKS and not best.proven:
                search = Branching(rack, bound, best.cost, moment)
                while not _advance(search, best, offer, _NODES_PER_TURN, clock):
                    yield
                best.raise_bound(search.to_beat.objective)
    if not best.proven and placements.are_few(rack):
        least = math.inf
        for number, route in enumerate(placements.placements(rack), 1):
            if number % _PLACEMENTS_PER_TURN == 0 or clock.passed or best.proven:
                yield
            if route is not None:
                least = min(least, improve(route))
        best.raise_bound(least)


def lessen_waiting(
    rack: Rack, best: Incumbent[Schedule], bound: Bound, offer: Offer, clock: Deadline
) -> None:
    """Among the schedules of the best objective, for a fixed amount of work."""
    if rack.scenario.fleet is None and rack.size <= MOST_TASKS:
        search = Branching(rack, bound, best.cost, waiting=True)
        _advance(search, best, offer, _NODES_FOR_WAITING, clock)


def _advance(
    search: Branching, best: Incumbent[Schedule], offer: Offer, nodes: int, clock: Deadline
) -> bool:
    """Returns whether the search has ended."""
    search.to_beat = min(search.to_beat, best.cost)
    for node, route in zip(count(1), search.steps):
        if route is not None:
            offer(route)
        if node == nodes or clock.passed:
            return False
    return True
