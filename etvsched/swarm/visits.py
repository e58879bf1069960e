"""Which food sources the bees of one phase visit, and how many moves each makes.

The visits are laid out before any move is made. Every move thus has its evaluation number in
advance, which fixes its random draws and makes a budget exact, on any number of threads.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.streams import Streams, below, draw
from etvsched.compiled.team import Member
from etvsched.compiled.vectors import count_below, unsigned

# A bee's reach: how many coordinates it tries on a visit.
ONE, SOME, EVERY = range(3)

_MOST_FITNESS = 1e290  # keeps the sum finite when a cost is -inf


class Visits(NamedTuple):
    """The visits of one phase, and the arrays of its roulette-wheel selection."""

    source: Ints  # (bees,)
    first_move: Ints  # (bees + 1,) bee b makes evaluations first_move[b] .. first_move[b + 1] - 1
    wheel: Floats  # (sources,) working memory
    spins: Floats  # (bees,) working memory
    counts: Ints  # (sources,) working memory

    @classmethod
    def empty(cls, bees: int) -> "Visits":
        integers = [np.zeros(size, np.int64) for size in (bees, bees + 1, bees)]
        return cls(integers[0], integers[1], np.zeros(bees), np.zeros(bees), integers[2])


@inline
def send_employed(visits: Visits) -> int:
    """Send one bee to each source. Returns their number."""
    for bee in range(len(visits.source)):
        visits.source[bee] = bee
    return len(visits.source)


@inline
def fill_wheel(wheel: Floats, costs: Floats) -> float:
    """Fill `wheel` with the running sum of fitness. Returns the total, Equation 8's denominator."""
    fitness_sum = 0.0
    for source in range(len(costs)):
        cost = costs[source]
        fitness_sum += 1 / (1 + cost) if cost >= 0 else min(1 - cost, _MOST_FITNESS)
        wheel[source] = fitness_sum
    if fitness_sum == 0:  # every cost is infinite
        for source in range(len(costs)):
            wheel[source] = source + 1
    return wheel[-1]


@helper
def group_by_source(visits: Visits, bees: int) -> None:
    """Sort the bees by their source (a counting sort), so that one thread owns each source."""
    for source in range(len(visits.counts)):
        visits.counts[source] = 0
    for bee in range(bees):
        visits.counts[unsigned(visits.source[bee])] += 1
    bee = 0
    for source in range(len(visits.counts)):
        for _ in range(visits.counts[source]):
            visits.source[unsigned(bee)] = source
            bee += 1


@inline
def number_moves(
    visits: Visits,
    bees: int,
    reach: int,
    dim: int,
    streams: Streams,
    iteration: int,
    used: int,
    budget: int,
) -> int:
    """Number the bees' moves from `used` on, up to the budget. Returns the new `used`."""
    for bee in range(bees):
        visits.first_move[bee] = min(used, budget)
        if reach == SOME:
            used += 1 + below(draw(streams.move_count, iteration * bees + bee), dim)
        else:
            used += dim if reach == EVERY else 1
    for bee in range(bees, len(visits.first_move)):
        visits.first_move[bee] = min(used, budget)
    return min(used, budget)


@inline
def bees_of(visits: Visits, member: Member) -> tuple[int, int]:
    """The range of bees that a thread moves. The bees on one source stay together."""
    flying = count_below(visits.first_move, visits.first_move[-1])  # the rest have no move
    rank, size = member.rank, member.size
    return _cut(visits, flying, rank, size), _cut(visits, flying, rank + 1, size)


@inline
def _cut(visits: Visits, bees: int, rank: int, size: int) -> int:
    """The boundary between two sources' bees that is nearest to an even split."""
    even = early = late = bees * rank // size
    while 0 < late < bees and visits.source[late] == visits.source[late - 1]:
        late += 1
    while 0 < early < bees and visits.source[early] == visits.source[early - 1]:
        early -= 1
    return early if even - early < late - even else late
