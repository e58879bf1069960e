"""Lagrangian relaxation of subtour elimination constraints, one cut at a time.

A route must leave any set of jobs at least once. So the arcs out of a set may be made cheaper by a
multiplier, if it is added to the bound. This helps where every optimal assignment has subtours.
"""

from collections.abc import Iterator

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.bounds.assignment import Duals, assign, duals_from
from etvsched.solvers.sequencing.costs.arcs import Arcs, shortest_paths
from etvsched.solvers.sequencing.problem_data import MOST_DENSE, ProblemData

_MOST_CUTS = 6
_NOISE = 1e-7


def cut_bounds(data: ProblemData, duals: Duals) -> Iterator[tuple[float, Ints]]:
    """Lower bounds, each with an assignment that is nearer to being one route."""
    if data.problem.size > MOST_DENSE:
        return
    from scipy.sparse.csgraph import connected_components  # slow to load, and seldom needed

    kind, cost = data.arcs
    arcs = Arcs(np.arange(len(kind)), np.where(data.may_follow, cost[np.ix_(kind, kind)], np.inf))
    duals, multipliers = duals_from(arcs, duals.incoming[kind]), 0.0
    for _ in range(_MOST_CUTS):
        duals, successor = assign(arcs, duals, data.deadline)
        yield duals.bound(arcs) + multipliers, successor
        extra = _extra_costs(arcs, duals, successor, data.deadline)
        components, component_of = connected_components(extra <= _NOISE)
        if components == 1:
            return
        inside = component_of == np.bincount(component_of).argmin()
        leaving = np.ix_(inside, ~inside)
        cheapest_exit = float(extra[leaving].min())
        arcs.cost[leaving] -= cheapest_exit
        multipliers += cheapest_exit


def _extra_costs(arcs: Arcs, duals: Duals, successor: Ints, deadline: Deadline) -> Floats:
    """For each arc, how much more the best assignment costs that uses it."""
    reduced = np.maximum(arcs.cost - duals.incoming - duals.outgoing[:, None], 0.0)
    # Job a takes b's successor, b takes another's, and so on until one takes a's.
    takes = reduced[:, successor]
    extra = np.empty_like(takes)
    extra[:, successor] = takes + shortest_paths(takes, deadline).T
    return extra
