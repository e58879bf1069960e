"""Finding cycles in precedence constraints."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

_MOST_CYCLES = 5


def find_cycles(pairs: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    """A few disjoint cycles among (earlier, later) pairs, each from its lowest member on."""
    earlier_than: dict[int, list[int]] = defaultdict(list)
    for earlier, later in pairs:
        earlier_than[later].append(earlier)
    for _ in range(_MOST_CYCLES):
        try:
            TopologicalSorter(earlier_than).prepare()
        except CycleError as error:
            cycle = error.args[1][:-1]
            lowest = cycle.index(min(cycle))
            yield cycle[lowest:] + cycle[:lowest]
            for member in cycle:
                del earlier_than[member]
        else:
            return


def describe_cycle(names: list[str]) -> str:
    members = names if len(names) <= 12 else [*names[:10], f"{len(names) - 10:,} more"]
    return " before ".join([*members, names[0]])
