"""Several searches of one day, a thread for each, which now and then pool what they have found."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.team import team
from etvsched.solvers.sequencing.local_search.windows import Windows


class Crew:
    def __init__(self, members: Sequence[Windows]) -> None:
        self._members, self.leader = members, members[0]

    def each(self, work: Callable[[Windows], None]) -> None:
        with team(len(self._members)) as run_together:
            run_together(lambda member: work(self._members[member.rank]))

    def unite(self) -> None:
        """All go on from the best route, with those stretches of the others that make it better."""
        best, *rest = sorted(self._members, key=lambda member: member.cost)
        for other in rest:
            theirs = other.order
            for stretch in differing_stretches(best.order, theirs):
                order, cost = best.order, best.cost
                best.go_to(np.r_[order[: stretch.start], theirs[stretch], order[stretch.stop :]])
                if best.cost > cost:
                    best.go_to(order)
        for other in rest:
            other.go_to(best.order)


def differing_stretches(one: Ints, other: Ints) -> list[slice]:
    """The shortest stretches that hold the same jobs in both orders, but not in the same order.

    Either order stays legal when it takes such a stretch from the other.
    """
    furthest = np.maximum.accumulate(np.argsort(other)[one])
    ends = 1 + np.flatnonzero(furthest == np.arange(len(one)))
    return [slice(begin, end) for begin, end in pairwise([0, *ends.tolist()]) if end - begin > 1]
