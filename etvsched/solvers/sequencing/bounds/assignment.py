"""The assignment relaxation: every job gets a successor, but subtours are allowed.

Jobs of one kind are interchangeable, so this is a transportation problem between kinds, solved by
shortest augmenting paths. scipy's `linear_sum_assignment` cannot group jobs, cannot be stopped, and
does not return the dual values that the rest of the solver uses.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import kernel
from etvsched.compiled.launch import launch
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.costs.arcs import Arcs

_CELLS_PER_CHUNK = 30_000_000
_NOISE = 1e-11
_FEW_KINDS = 1001
_SAMPLE_STEP = 4


class Duals(NamedTuple):
    """Dual values (kinds,): no usable arc a → b costs less than `outgoing[a] + incoming[b]`."""

    outgoing: Floats
    incoming: Floats

    def bound(self, arcs: Arcs) -> float:
        """The dual objective. A route costs this, plus the reduced costs of its arcs."""
        return float((self.outgoing + self.incoming)[arcs.kind].sum())


def estimate_prices(arcs: Arcs, deadline: Deadline) -> Duals:
    """Feasible dual values, from the assignment of a sample if there are many kinds."""
    kind, cost = arcs
    if len(cost) <= _FEW_KINDS:
        return duals_from(arcs, np.zeros(len(cost)))
    # Sorted, similar jobs stand together, so that the sample keeps their proportions.
    jobs = kind[np.lexsort((cost[-1, kind], cost[kind, -1] > 0))]
    kinds, sample_kind = np.unique(jobs[::_SAMPLE_STEP], return_inverse=True)
    sample = Arcs(sample_kind, cost[np.ix_(kinds, kinds)])
    duals, _ = assign(sample, estimate_prices(sample, deadline), deadline)
    incoming = np.full(len(cost), np.inf)
    for row, outgoing in zip(kinds, duals.outgoing, strict=True):
        margins = cost[row] - outgoing
        margins[row] = np.inf
        np.minimum(incoming, margins, out=incoming)
    return duals_from(arcs, incoming)


def assign(arcs: Arcs, estimate: Duals, deadline: Deadline) -> tuple[Duals, Ints]:
    """Optimal dual values, and each job's successor (n + 1,). No infinite arc is used."""
    count = np.bincount(arcs.kind)
    first_unit = np.append(0, np.cumsum(count))
    supplier = np.full(len(arcs.kind), -1)  # the kind that precedes each job, jobs sorted by kind
    unmet = count.copy()
    outgoing, incoming = estimate.outgoing.copy(), estimate.incoming.copy()
    # Similar kinds stand together in a sorted table, and would all compete for the same units.
    queue = np.random.default_rng(0).permutation(arcs.kind)
    while len(queue):
        deadline.check()
        demands = first_unit, supplier, unmet
        queue = queue[
            launch(_augment, len(supplier), arcs.cost, queue, *demands, outgoing, incoming) :
        ]
    by_kind = np.argsort(arcs.kind, kind="stable")
    successor = np.empty_like(by_kind)
    successor[by_kind] = by_kind[np.argsort(supplier, kind="stable")]
    return duals_from(arcs, incoming), successor


def duals_from(arcs: Arcs, incoming: Floats) -> Duals:
    """Complete `incoming` with the highest outgoing values that keep the duals feasible."""
    alone = np.bincount(arcs.kind) == 1
    outgoing = np.empty(len(incoming))
    for kind, costs in enumerate(arcs.cost):
        margins = costs - incoming
        if alone[kind]:
            margins[kind] = np.inf
        outgoing[kind] = margins.min()
    return Duals(outgoing, incoming)


@kernel
def _augment(
    cost: Floats,
    queue: Ints,
    first_unit: Ints,
    supplier: Ints,
    unmet: Ints,
    outgoing: Floats,
    incoming: Floats,
) -> int:
    """Assign jobs from `queue` by Dijkstra's search for unmet demand. Returns how many.

    Kind k demands the units `first_unit[k]:first_unit[k + 1]`, one for each of its jobs.
    """
    kinds = len(cost)
    distance, closed = np.empty(kinds), np.empty(kinds)  # closed: NaN until settled
    via_row, via_unit = np.empty(kinds, np.int64), np.empty(kinds, np.int64)
    via_column, rows = np.empty(kinds, np.int64), np.empty(kinds, np.int64)
    cells = 0
    for done in range(len(queue)):
        if cells > _CELLS_PER_CHUNK:
            return done
        for kind in range(kinds):
            distance[kind], closed[kind], via_unit[kind] = np.inf, np.nan, -1
        source = rows[0] = queue[done]
        via_unit[source] = 0
        scanned, found, nearest, column = 0, 1, 0.0, 0
        while True:
            while scanned < found:
                row = rows[scanned]
                scanned += 1
                own, own_via = distance[row], via_row[row]
                offset = nearest - outgoing[row]
                for kind in range(kinds):
                    through = cost[row, kind] - incoming[kind] + offset
                    shorter = through < distance[kind]
                    via_row[kind] = row if shorter else via_row[kind]
                    distance[kind] = through if shorter else distance[kind]
                if first_unit[row + 1] - first_unit[row] == 1:  # no job follows itself
                    distance[row], via_row[row] = own, own_via
            nearest = np.inf
            for kind in range(kinds):
                # Ties abound, and unmet demand among them ends the search at once.
                key = distance[kind] - (_NOISE if unmet[kind] else 0.0)
                if key < nearest:
                    nearest, column = key, kind
            nearest = closed[column] = distance[column]
            distance[column] = np.nan  # compares false from now on
            cells += 2 * kinds
            if unmet[column]:
                break
            for unit in range(first_unit[column], first_unit[column + 1]):
                row = supplier[unit]
                if via_unit[row] < 0:
                    via_unit[row], via_column[row], rows[found] = unit, column, row
                    found += 1

        outgoing[source] += nearest
        for index in range(1, found):
            outgoing[rows[index]] += nearest - closed[via_column[rows[index]]]
        for kind in range(kinds):
            if closed[kind] < nearest:
                incoming[kind] -= nearest - closed[kind]
        unmet[column] -= 1
        row = supplier[first_unit[column] + unmet[column]] = via_row[column]
        while row != source:
            unit, row = via_unit[row], via_row[via_column[row]]
            supplier[unit] = row
    return len(queue)
