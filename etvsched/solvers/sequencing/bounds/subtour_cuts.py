"""A better bound, for when every best assignment leaves some jobs in a cycle of their own.

A route must leave any set of jobs at least once. So the arcs out of a set may be made cheaper,
if the same amount is added to the bound: a Lagrangian relaxation of one subtour cut at a time.
"""

from collections.abc import Iterator

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.bounds.assignment import Prices, assign, prices_from
from etvsched.solvers.sequencing.costs.arcs import Arcs, shortest_paths
from etvsched.solvers.sequencing.model import MOST_DENSE, Model

_MOST_CUTS = 6
_NOISE = 1e-7


def cut_bounds(model: Model, prices: Prices) -> Iterator[tuple[float, Ints]]:
    """Lower bounds, each with an assignment that is nearer to being one route."""
    if model.problem.size > MOST_DENSE:
        return
    from scipy.sparse.csgraph import connected_components  # slow to load, and seldom needed

    kind, cost = model.arcs
    arcs = Arcs(np.arange(len(kind)), np.where(model.may_follow, cost[np.ix_(kind, kind)], np.inf))
    prices, toll = prices_from(arcs, prices.reach[kind]), 0.0
    for _ in range(_MOST_CUTS):
        prices, successor = assign(arcs, prices, model.deadline)
        yield prices.bound(arcs) + toll, successor
        extra = _extra_costs(arcs, prices, successor, model.deadline)
        islands, island_of = connected_components(extra <= _NOISE)
        if islands == 1:
            return
        inside = island_of == np.bincount(island_of).argmin()
        leaving = np.ix_(inside, ~inside)
        cheapest_exit = float(extra[leaving].min())
        arcs.cost[leaving] -= cheapest_exit
        toll += cheapest_exit


def _extra_costs(arcs: Arcs, prices: Prices, successor: Ints, deadline: Deadline) -> Floats:
    """For each arc, how much dearer the best assignment is that uses it."""
    reduced = np.maximum(arcs.cost - prices.reach - prices.leave[:, None], 0.0)
    # Job a takes b's successor, b takes another's, and so on until one takes a's.
    takes = reduced[:, successor]
    extra = np.empty_like(takes)
    extra[:, successor] = takes + shortest_paths(takes, deadline).T
    return extra
