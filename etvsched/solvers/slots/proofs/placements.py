"""Every choice of slots, with every order of the loads that share one."""

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations, product

import numpy as np

from etvsched.model.route import Route
from etvsched.solvers.slots.nearest import route_of
from etvsched.solvers.slots.rack import NONE, Rack

_MOST_CHOICES = 3000
_MOST_TURNS = 6  # loads that pass through one slot in any order


def is_settled(rack: Rack) -> bool:
    """Whether the table leaves no choice: it gives each slot, and the order on it."""
    if (rack.given == NONE).any():
        return False
    return rack.scenario.rules.slot_order == "listed" or _most_passing(rack) <= 1


def are_few(rack: Rack) -> bool:
    open_stays = np.flatnonzero(rack.given == NONE)
    passing = _most_passing(rack) + (rack.retrieval[open_stays] != NONE).sum()
    choices = rack.suits.sum(axis=1)[rack.need[open_stays]].tolist()
    return passing <= _MOST_TURNS and math.prod(choices) <= _MOST_CHOICES


def placements(rack: Rack) -> Iterator[Route | None]:
    """A legal route for each, or None for one that no order can follow."""
    for slots in product(*(rack.slots_for(stay) for stay in range(len(rack.store)))):
        sharing = defaultdict(list)
        for stay, slot in enumerate(slots):
            sharing[slot].append(stay)
        for turns in product(*(_turns(rack, stays) for stays in sharing.values())):
            leaders: dict[int, list[int]] = {task: [] for task in range(rack.size)}
            for earlier, later in rack.scenario.precedence:
                leaders[later].append(earlier)
            for earlier, later in (pair for stays in turns for pair in pairwise(stays)):
                leaders[int(rack.store[later])].append(int(rack.retrieval[earlier]))
            try:
                order = list(TopologicalSorter(leaders).static_order())
            except CycleError:
                yield None
            else:
                yield route_of(rack, order, np.array(slots))


def _turns(rack: Rack, stays: list[int]) -> list[list[int]]:
    first = [stay for stay in stays if rack.store[stay] == NONE]
    last = [stay for stay in stays if rack.retrieval[stay] == NONE]
    between = [stay for stay in stays if stay not in first + last]
    return [] if len(last) > 1 else [[*first, *each, *last] for each in permutations(between)]


def _most_passing(rack: Rack) -> int:
    """Of the loads that both come and go, the most that are given one slot."""
    passing = (rack.store != NONE) & (rack.retrieval != NONE) & (rack.given != NONE)
    return int(np.bincount(rack.given[passing]).max(initial=0))
