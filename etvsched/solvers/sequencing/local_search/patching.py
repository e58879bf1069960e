"""Karp's patching: the cycles of an assignment joined into one route."""

import numpy as np

from etvsched.arrays import Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.costs.arcs import Arcs
from etvsched.solvers.sequencing.costs.mode_table import TIE

_MOST_TRIED = 64  # jobs of a cycle at which a patch is sought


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
