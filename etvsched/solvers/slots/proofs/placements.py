"""Enumerates the placements: a slot for each stay, and an order of the stays on each slot."""

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations, product

import numpy as np

from etvsched.model.route import Route
from etvsched.solvers.slots.construction import route_of
from etvsched.solvers.slots.problem import NONE, SlotProblem

_MOST_CHOICES = 3000
_MOST_PASSING = 6  # loads that may pass through one slot, in any order


def is_settled(problem: SlotProblem) -> bool:
    """Whether the table leaves no choice: it gives each slot, and the order on it."""
    if (problem.given == NONE).any():
        return False
    return problem.scenario.rules.slot_order == "listed" or _most_passing(problem) <= 1


def are_few(problem: SlotProblem) -> bool:
    """Whether the placements are few enough to solve each one."""
    open_stays = np.flatnonzero(problem.given == NONE)
    passing = _most_passing(problem) + (problem.retrieval[open_stays] != NONE).sum()
    choices = problem.eligible.sum(axis=1)[problem.load_class[open_stays]].tolist()
    return passing <= _MOST_PASSING and math.prod(choices) <= _MOST_CHOICES


def placements(problem: SlotProblem) -> Iterator[Route | None]:
    """A feasible route for each placement, or None for one that no order can follow."""
    for slots in product(*(problem.slots_for(stay) for stay in range(len(problem.store)))):
        sharing = defaultdict(list)
        for stay, slot in enumerate(slots):
            sharing[slot].append(stay)
        for orders in product(*(_orders_on_slot(problem, stays) for stays in sharing.values())):
            graph = TopologicalSorter(dict(enumerate(problem.scenario.predecessors)))
            for earlier, later in (pair for stays in orders for pair in pairwise(stays)):
                graph.add(int(problem.store[later]), int(problem.retrieval[earlier]))
            try:
                yield route_of(problem, list(graph.static_order()), np.array(slots))
            except CycleError:
                yield None


def _orders_on_slot(problem: SlotProblem, stays: list[int]) -> list[list[int]]:
    first = [stay for stay in stays if problem.store[stay] == NONE]
    last = [stay for stay in stays if problem.retrieval[stay] == NONE]
    between = [stay for stay in stays if stay not in first + last]
    return [] if len(last) > 1 else [[*first, *each, *last] for each in permutations(between)]


def _most_passing(problem: SlotProblem) -> int:
    """Of the loads that both come and go, the most that are given one slot."""
    passing = (problem.store != NONE) & (problem.retrieval != NONE) & (problem.given != NONE)
    return int(np.bincount(problem.given[passing]).max(initial=0))
