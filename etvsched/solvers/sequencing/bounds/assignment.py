"""The assignment bound: every job gets a successor, but the route may fall into cycles.

Jobs of one kind are interchangeable, so this is a transportation problem between kinds. scipy's
`linear_sum_assignment` cannot group them, cannot be stopped, and does not return the prices that
the rest of the solver runs on; hence the shortest augmenting paths here.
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


class Prices(NamedTuple):
    """No usable arc from kind a to kind b costs less than `leave[a] + reach[b]`."""

    leave: Floats
    reach: Floats

    def bound(self, arcs: Arcs) -> float:
        """A route costs this, plus the reduced costs of its arcs."""
        return float((self.leave + self.reach)[arcs.kind].sum())

    def reduced(self, arcs: Arcs, kind: int) -> Floats:
        """What each arc from `kind` costs beyond its prices."""
        return arcs.cost[kind] - self.leave[kind] - self.reach


def estimate_prices(arcs: Arcs, deadline: Deadline) -> Prices:
    """Valid prices, from the assignment of a sample if there are many kinds."""
    kind, cost = arcs
    if len(cost) <= _FEW_KINDS:
        return prices_from(arcs, np.zeros(len(cost)))
    # Sorted, like jobs stand together, so that the sample keeps their proportions.
    jobs = kind[np.lexsort((cost[-1, kind], cost[kind, -1] > 0))]
    kinds, sample_kind = np.unique(jobs[::_SAMPLE_STEP], return_inverse=True)
    sample = Arcs(sample_kind, cost[np.ix_(kinds, kinds)])
    prices, _ = assign(sample, estimate_prices(sample, deadline), deadline)
    reach = np.full(len(cost), np.inf)
    for row, leave in zip(kinds, prices.leave, strict=True):
        margins = cost[row] - leave
        margins[row] = np.inf
        np.minimum(reach, margins, out=reach)
    return prices_from(arcs, reach)


def assign(arcs: Arcs, estimate: Prices, deadline: Deadline) -> tuple[Prices, Ints]:
    """The best prices, and each job's successor. An arc of infinite cost is never used."""
    count = np.bincount(arcs.kind)
    first_seat = np.append(0, np.cumsum(count))
    seated = np.full(len(arcs.kind), -1)  # the kind that precedes each job, jobs sorted by kind
    spare = count.copy()
    leave, reach = estimate.leave.copy(), estimate.reach.copy()
    # Like kinds stand together in a sorted table, and would all fight over the same seats.
    queue = np.random.default_rng(0).permutation(arcs.kind)
    while len(queue):
        deadline.check()
        seats = first_seat, seated, spare
        queue = queue[launch(_augment, len(seated), arcs.cost, queue, *seats, leave, reach) :]
    by_kind = np.argsort(arcs.kind, kind="stable")
    successor = np.empty_like(by_kind)
    successor[by_kind] = by_kind[np.argsort(seated, kind="stable")]
    return prices_from(arcs, reach), successor


def prices_from(arcs: Arcs, reach: Floats) -> Prices:
    """The highest prices for leaving that `reach` allows, so that a bound holds by construction."""
    alone = np.bincount(arcs.kind) == 1
    leave = np.empty(len(reach))
    for kind, costs in enumerate(arcs.cost):
        margins = costs - reach
        if alone[kind]:
            margins[kind] = np.inf
        leave[kind] = margins.min()
    return Prices(leave, reach)


@kernel
def _augment(
    cost: Floats,
    queue: Ints,
    first_seat: Ints,
    seated: Ints,
    spare: Ints,
    leave: Floats,
    reach: Floats,
) -> int:
    """Seat kinds from `queue`, each by Dijkstra's search for a spare seat. Returns how many."""
    kinds = len(cost)
    distance, closed = np.empty(kinds), np.empty(kinds)  # closed: NaN until settled
    via_row, via_seat = np.empty(kinds, np.int64), np.empty(kinds, np.int64)
    via_column, rows = np.empty(kinds, np.int64), np.empty(kinds, np.int64)
    cells = 0
    for done in range(len(queue)):
        if cells > _CELLS_PER_CHUNK:
            return done
        for kind in range(kinds):
            distance[kind], closed[kind], via_seat[kind] = np.inf, np.nan, -1
        source = rows[0] = queue[done]
        via_seat[source] = 0
        scanned, found, nearest, column = 0, 1, 0.0, 0
        while True:
            while scanned < found:
                row = rows[scanned]
                scanned += 1
                own, own_via = distance[row], via_row[row]
                offset = nearest - leave[row]
                for kind in range(kinds):
                    through = cost[row, kind] - reach[kind] + offset
                    shorter = through < distance[kind]
                    via_row[kind] = row if shorter else via_row[kind]
                    distance[kind] = through if shorter else distance[kind]
                if first_seat[row + 1] - first_seat[row] == 1:  # no job follows itself
                    distance[row], via_row[row] = own, own_via
            nearest = np.inf
            for kind in range(kinds):
                # Ties abound, and a spare seat among them ends the search at once.
                key = distance[kind] - (_NOISE if spare[kind] else 0.0)
                if key < nearest:
                    nearest, column = key, kind
            nearest = closed[column] = distance[column]
            distance[column] = np.nan  # compares false from now on
            cells += 2 * kinds
            if spare[column]:
                break
            for seat in range(first_seat[column], first_seat[column + 1]):
                row = seated[seat]
                if via_seat[row] < 0:
                    via_seat[row], via_column[row], rows[found] = seat, column, row
                    found += 1

        leave[source] += nearest
        for index in range(1, found):
            leave[rows[index]] += nearest - closed[via_column[rows[index]]]
        for kind in range(kinds):
            if closed[kind] < nearest:
                reach[kind] -= nearest - closed[kind]
        spare[column] -= 1
        row = seated[first_seat[column] + spare[column]] = via_row[column]
        while row != source:
            seat, row = via_seat[row], via_row[via_column[row]]
            seated[seat] = row
    return len(queue)
