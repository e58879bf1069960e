"""Karp's patching, which joins the cycles of an assignment into one route, and that route's repair.

The patched assignment often meets its bound, but breaks a few precedence pairs. Equal arcs abound
in a rack, so or-3opt moves that cost nothing mostly mend those, sooner than annealing could load.
"""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.costs.mode_table import TIE
from etvsched.solvers.sequencing.problem_data import ProblemData

_MOST_TRIED = 64  # jobs of a cycle at which a patch is sought
_MOST_JOBS = 80  # for a repair, whose step evaluates the cube of this: some 3 ms
_MOST_STEPS = 12  # more mend no more on random days


def patch(arcs: Arcs, successor: Ints, deadline: Deadline) -> Ints:
    """An order of the jobs, which may break the precedence.

    The smallest cycle joins another by the cheapest exchange of two successors, until one is left.
    """
    kind, cost = arcs
    successor = successor.copy()
    cycles = _cycles(successor)
    cycle_of = np.empty_like(successor)
    for name, members in cycles.items():
        cycle_of[members] = name
    next_kind = kind[successor]
    arc = cost[kind, next_kind]
    while len(cycles) > 1:
        deadline.check()
        members = cycles.pop(min(cycles, key=lambda name: len(cycles[name])))
        least, pair = np.inf, [0, 0]
        for job in members[:_MOST_TRIED]:
            extra = cost[kind[job]][next_kind] + cost[:, next_kind[job]][kind] - arc
            extra[members] = np.inf
            other = int(extra.argmin())
            if extra[other] - arc[job] < least:
                least, pair = extra[other] - arc[job], [job, other]
            if least <= TIE:
                break
        successor[pair] = successor[pair[::-1]]
        next_kind[pair] = kind[successor[pair]]
        arc[pair] = cost[kind[pair], next_kind[pair]]
        cycle_of[members] = cycle_of[pair[1]]
        cycles[cycle_of[pair[1]]] += members
    return order_of(successor)


def order_of(successor: Ints) -> Ints:
    """The jobs of a single cycle, from the one after the depot."""
    return np.array(_cycles(successor)[len(successor) - 1][1:], np.int64)


def _cycles(successor: Ints) -> dict[int, list[int]]:
    """The cycles, each keyed by its highest member and starting from it."""
    unseen = dict(enumerate(successor.tolist()))
    cycles = {}
    while unseen:
        name, job = unseen.popitem()
        members = cycles[name] = [name]
        while job != name:
            members.append(job)
            job = unseen.pop(job)
    return cycles


def repair_precedence(data: ProblemData, order: Ints, noise: float) -> Ints:
    """An order that costs no more than `order`, and breaks fewer pairs if that is easy."""
    if len(order) > _MOST_JOBS:
        return order
    rng = np.random.default_rng(0)
    tour = np.concatenate([[len(order)], order, [len(order)]])
    for _ in range(_MOST_STEPS):
        earlier, later = np.argsort(tour[:-1])[np.array(data.direct_pairs)]
        if (earlier < later).all():
            break
        cuts = np.argwhere(_changes(data, tour) <= noise) + 1
        if len(cuts) == 0:
            break
        cuts = rng.permutation(cuts)[: len(tour) ** 2]  # all swaps are free if all arcs are equal
        broken = (_moved(earlier, cuts) > _moved(later, cuts)).sum(axis=1)
        a, b, c = cuts[broken.argmin()]
        tour[a:c] = np.roll(tour[a:c], a - b)
    return tour[1:-1]


def _changes(data: ProblemData, tour: Ints) -> Floats:
    """(n + 1,) cubed: for arcs i < j < k, the cost of swapping the two segments between them."""
    kind = data.arcs.kind[tour]
    joined = data.arcs.cost[np.ix_(kind[:-1], kind[1:])]  # one arc's tail to another's head
    joined = joined - joined.diagonal()[:, None]
    arcs = np.arange(len(joined))
    ahead = np.where(arcs[:, None] < arcs, joined, np.inf)
    return ahead[:, :, None] + ahead + joined.T[:, None, :]


def _moved(positions: Ints, cuts: Ints) -> Ints:
    """(swaps, positions): where each goes if the segments [a, b) and [b, c) change places."""
    a, b, c = cuts.T[:, :, None]
    shift = np.where(positions < b, c - b, a - b)
    return positions + shift * ((a <= positions) & (positions < c))
