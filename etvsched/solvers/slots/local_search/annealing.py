"""Simulated annealing over the slots, for a fixed order of the tasks.

A move sends one stay to another slot, and displaces the stays that overlap it there. The gates
nearby are then chosen anew, and the change in each trip's time is valued at its marginal cost.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import below, draw, unit
from etvsched.solvers.slots.local_search.marginal_costs import (
    CRITICAL,
    NONE,
    Sequences,
    comes_from,
    cost_around,
    pickup,
    travel,
)

_FEW_MOVED, _MOST_MOVED = 5, 48  # stays in one move: in general, and for a critical stay
_UNDO_ROWS = 8 * _MOST_MOVED  # a stay has two tasks, and each changes its slot and three gates
_TIE_SECONDS = 1e-9
_COLUMNS_AROUND, _LAYERS_AROUND = 6, 2  # the radius of a local move; both take about as long
_ONE_IN_ANYWHERE = 8  # one move in so many draws its slot from the whole rack


class Stays(NamedTuple):
    """The slot of each stay. The stays on one slot form a linked list, and never overlap."""

    tasks: Ints  # (stays, 2) its store and its retrieval as `Sequences` numbers them, or NONE
    span: Ints  # (stays, 2) the ranks of the times from and until which it needs its slot
    columns: Ints  # (stays, 2) the first and the last column that it may use
    load_class: Ints  # (stays,) NONE if it keeps its slot
    slot: Ints  # (stays,)
    next_on_slot: Ints  # (stays + slots,) the list's next stay, or NONE; then each list's head
    drawn: Ints  # the stays from which a move may start; a repeated one is likelier
    eligible: Any  # (classes, slots) of bool
    grid: Ints  # (rows, layers, columns) the slot there, or NONE


class Workspace(NamedTuple):
    """The move that is being tried, its undo log, and the stream of random numbers."""

    stays: Ints  # (_MOST_MOVED,) those that it moves
    slots: Ints  # (_MOST_MOVED,) where each is to go
    undo: Ints  # (_UNDO_ROWS, 3) a task, with its slot and its gate before a change
    logged: Ints  # (1,) the rows of `undo` in use
    draws: Ints  # (1,) the random numbers used so far
    key: Any  # of the stream

    @classmethod
    def seeded(cls, seed: int) -> "Workspace":
        (stays, slots), (logged, draws) = np.zeros((2, _MOST_MOVED), int), np.zeros((2, 1), int)
        key = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        return cls(stays, slots, np.zeros((_UNDO_ROWS, 3), int), logged, draws, key)


@kernel
def anneal_slots(
    seqs: Sequences, stays: Stays, work: Workspace, temperature: float, moves: int
) -> None:
    """Try so many moves. The temperature is in seconds of the cheapest moved stay's travel."""
    for _ in range(moves):
        stay = stays.drawn[below(_bits(work), len(stays.drawn))]
        moved = _propose(seqs, stays, work, stay)
        change, scale, work.logged[0] = 0.0, np.inf, 0
        for index in range(moved):
            change += _relocate(seqs, stays, work, index)
            scale = min(scale, _marginal_cost(seqs, stays, work.stays[index]))
        if moved and change <= -temperature * scale * np.log(1 - unit(_bits(work))):
            for index in range(moved):
                _relink(stays, work.stays[index], work.slots[index])
        else:
            for row in range(work.logged[0] - 1, -1, -1):
                task = work.undo[row, 0]
                seqs.slot[task], seqs.gate[task] = work.undo[row, 1], work.undo[row, 2]


@helper
def _propose(seqs: Sequences, stays: Stays, work: Workspace, stay: int) -> int:
    """Write a move into the workspace. Returns how many stays it moves: 0 if it is infeasible.

    The stays in the way either swap slots with it, and so on with those in their own way (a Kempe
    chain), or are each ejected to a random slot, which must be free.
    """
    work.stays[0], work.slots[0] = stay, _random_slot(seqs, stays, work, stay)
    eject, moved, index = below(_bits(work), 2), 1, 0
    most = _MOST_MOVED if _marginal_cost(seqs, stays, stay) > CRITICAL else _FEW_MOVED
    while index < moved:
        mover, slot = work.stays[index], work.slots[index]
        if not _may_use(seqs, stays, mover, slot):
            return 0
        for earlier in range(index):
            if work.slots[earlier] == slot and _overlap(stays, work.stays[earlier], mover):
                return 0
        other = stays.next_on_slot[len(stays.slot) + slot]
        while other != NONE:
            if _overlap(stays, mover, other) and other not in work.stays[:moved]:
                if moved == most or (eject and index):
                    return 0
                work.stays[moved], work.slots[moved] = other, stays.slot[mover]
                if eject:
                    work.slots[moved] = _random_slot(seqs, stays, work, other)
                moved += 1
            other = stays.next_on_slot[other]
        index += 1
    return moved


@helper
def _random_slot(seqs: Sequences, stays: Stays, work: Workspace, stay: int) -> int:
    """A slot near the stay's own, one of its gates, or its ETV's last or next stop. May be NONE."""
    rows, layers, columns = stays.grid.shape
    row, task = below(_bits(work), rows), stays.tasks[stay, below(_bits(work), 2)]
    if below(_bits(work), _ONE_IN_ANYWHERE) == 0:
        return int(stays.grid[row, below(_bits(work), layers), below(_bits(work), columns)])
    centre, near = stays.slot[stay], below(_bits(work), 4)
    if task != NONE and near == 0:
        centre = comes_from(seqs, task)
    elif task != NONE and near == 1 and seqs.after[task] != NONE:
        centre = pickup(seqs, seqs.after[task])
    elif task != NONE and near == 2:
        first, end = seqs.first_gate[task], seqs.first_gate[task + 1]
        centre = seqs.gates[first + below(_bits(work), end - first)]
    layer = seqs.layer[centre] - 1 + _offset(work, _LAYERS_AROUND)
    column = seqs.column[centre] - 1 + _offset(work, _COLUMNS_AROUND)
    inside = 0 <= layer < layers and 0 <= column < columns
    return int(stays.grid[row, layer, column]) if inside else NONE


@helper
def _relocate(seqs: Sequences, stays: Stays, work: Workspace, index: int) -> float:
    """Move one stay in the sequences, and update the gates nearby. Returns the change in cost."""
    change = 0.0
    for end in range(2):
        task = stays.tasks[work.stays[index], end]
        if task != NONE:
            _remember(seqs, work, task)
            change -= cost_around(seqs, task)
            seqs.slot[task] = work.slots[index]
            change += cost_around(seqs, task) + _choose_gate(seqs, work, task)
            before, after = seqs.before[task], seqs.after[task]
            if before != NONE and not seqs.from_gate[before]:
                change += _choose_gate(seqs, work, before)
            if after != NONE and seqs.from_gate[after]:
                change += _choose_gate(seqs, work, after)
    return change


@helper
def _choose_gate(seqs: Sequences, work: Workspace, task: int) -> float:
    """Give the task its best gate. Returns the change in cost."""
    _remember(seqs, work, task)
    before, best, least = cost_around(seqs, task), NONE, np.inf
    for index in range(seqs.first_gate[task], seqs.first_gate[task + 1]):
        gate = seqs.gate[task] = seqs.gates[index]
        if seqs.nearest_gate:
            cost = travel(seqs, gate, seqs.slot[task]) + _TIE_SECONDS * index
        else:
            cost = cost_around(seqs, task)
        if cost < least:
            best, least = gate, cost
    seqs.gate[task] = best
    return cost_around(seqs, task) - before


@inline
def _remember(seqs: Sequences, work: Workspace, task: int) -> None:
    row = work.logged[0]
    work.undo[row, 0], work.undo[row, 1] = task, seqs.slot[task]
    work.undo[row, 2], work.logged[0] = seqs.gate[task], row + 1


@inline
def _relink(stays: Stays, stay: int, slot: int) -> None:
    following, heads = stays.next_on_slot, len(stays.slot)
    other = heads + stays.slot[stay]
    while following[other] != stay:
        other = following[other]
    following[other] = following[stay]
    following[stay], following[heads + slot] = following[heads + slot], stay
    stays.slot[stay] = slot


@inline
def _may_use(seqs: Sequences, stays: Stays, stay: int, slot: int) -> bool:
    if slot == NONE or slot == stays.slot[stay] or stays.load_class[stay] == NONE:
        return False
    within = stays.columns[stay, 0] <= seqs.column[slot] <= stays.columns[stay, 1]
    return bool(within and stays.eligible[stays.load_class[stay], slot])


@inline
def _overlap(stays: Stays, one: int, other: int) -> bool:
    span = stays.span
    return bool(span[one, 0] < span[other, 1] and span[other, 0] < span[one, 1])


@inline
def _marginal_cost(seqs: Sequences, stays: Stays, stay: int) -> float:
    store, retrieval = stays.tasks[stay, 0], stays.tasks[stay, 1]
    fetching = 0.0 if retrieval == NONE else seqs.loaded_cost[retrieval]
    return float(max(0.0 if store == NONE else seqs.loaded_cost[store], fetching))


@inline
def _offset(work: Workspace, most: int) -> int:
    """A random integer from -most to most, in a triangular distribution."""
    return int(below(_bits(work), most + 1) - below(_bits(work), most + 1))


@inline
def _bits(work: Workspace) -> Any:
    work.draws[0] += 1
    return draw(work.key, work.draws[0])
