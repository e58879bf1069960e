"""A load's time in one slot, and the order of tasks that follows from it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from etvsched.model.layout import Position
from etvsched.model.stock import OPEN
from etvsched.model.task import Task


class Stay(NamedTuple):
    """One load in one slot, from the task that stores it to the task that fetches it."""

    load: str
    store: int | None  # a task's index; None for a load of the opening stock
    retrieval: int | None  # None for a load of the closing stock


def stays_of(tasks: Sequence[Task], in_stock: Iterable[str]) -> list[Stay]:
    """All stays, load by load. A load's n-th retrieval ends the stay of its n-th arrival."""
    arrivals: dict[str, list[int | None]] = defaultdict(list, {load: [None] for load in in_stock})
    retrievals: dict[str, list[int]] = defaultdict(list)
    for index, task in enumerate(tasks):
        if task.load is not None:
            (arrivals if task.direction == "inbound" else retrievals)[task.load].append(index)
    return [
        Stay(load, store, retrieval)
        for load, stores in arrivals.items()
        for store, retrieval in zip_longest(stores, retrievals[load][: len(stores)])
    ]


def load_order(stays: Sequence[Stay]) -> Iterator[tuple[int, int]]:
    """Pairs of task indices (earlier, later) that make each load's tasks alternate."""
    for stay in stays:
        if stay.store is not None and stay.retrieval is not None:
            yield stay.store, stay.retrieval
    yield from _retrieval_then_store(
        pair for pair in pairwise(stays) if pair[0].load == pair[1].load
    )


def slot_order(
    stays: Sequence[Stay], tasks: Sequence[Task], listed: bool
) -> Iterator[tuple[int, int]]:
    """Pairs (retrieval, store) for the stays that are given the same slot.

    The load of the opening stock leaves first, and one that stays for good comes last. Those in
    between keep the order of their stores if `listed`. If not, their order is the solver's choice.
    """
    on_slot: dict[Position, list[Stay]] = defaultdict(list)
    for stay in stays:
        task = stay.retrieval if stay.store is None else stay.store
        if task is not None and tasks[task].slot != OPEN:
            on_slot[tasks[task].slot].append(stay)
    for sharing in on_slot.values():
        sharing.sort(key=lambda stay: (stay.store is not None, stay.retrieval is None, stay.store))
        if listed:
            yield from _retrieval_then_store(pairwise(sharing))
            continue
        first, last = sharing[0], sharing[-1]
        if first.store is None:
            yield from _retrieval_then_store((first, other) for other in sharing[1:])
        if last.retrieval is None:
            yield from _retrieval_then_store((other, last) for other in sharing[:-1])


def _retrieval_then_store(pairs: Iterable[tuple[Stay, Stay]]) -> Iterator[tuple[int, int]]:
    for earlier, later in pairs:
        if earlier.retrieval is not None and later.store is not None:
            yield earlier.retrieval, later.store
