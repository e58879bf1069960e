"""Simulated annealing over the slots of a fixed order. Each move brings its best gates along."""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import below, draw, unit
from etvsched.solvers.slots.local_search.rounds import (
    DECISIVE,
    NONE,
    Geometry,
    Rounds,
    comes_from,
    cost_around,
    pickup,
    travel,
)

# Stays in one move. A load that bears on the objective is worth moving many others for.
_FEW_MOVED, _MOST_MOVED = 5, 48
_UNDO_ROWS = 8 * _MOST_MOVED  # each has two tasks; each changes its slot, and three gates
_TIE_SECONDS = 1e-9
_COLUMNS_AROUND, _LAYERS_AROUND = 6, 2  # the reach of a proposal; a layer takes as long as that
_ONE_IN_ANYWHERE = 8  # proposals


class Stays(NamedTuple):
    """Arrays by stay. Those on one slot form a list, in no order, and never overlap."""

    tasks: Ints  # (stays, 2) its store and its retrieval, or NONE
    span: Ints  # (stays, 2) from when until when it needs its slot
    columns: Ints  # (stays, 2) the first and the last that it may use
    need: Ints  # NONE if its slot is given
    slot: Ints
    next_on_slot: Ints
    first_on: Ints  # by slot
    drawn: Ints  # the stays that a move may start from, some of them many times
    suits: Any  # (needs, slots)
    grid: Ints  # (rows, layers, columns) of slots, or NONE


class Move(NamedTuple):
    """Working memory."""

    stays: Ints  # (_MOST_MOVED,)
    slots: Ints  # where each is to go
    undo: Ints  # (_UNDO_ROWS, 3) a task, its slot and its gate
    undone: Ints  # (1,) the rows in use
    draws: Ints  # (1,) random numbers used so far
    key: Any

    @classmethod
    def seeded(cls, seed: int) -> "Move":
        (stays, slots), (undone, draws) = np.zeros((2, _MOST_MOVED), int), np.zeros((2, 1), int)
        key = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        return cls(stays, slots, np.zeros((_UNDO_ROWS, 3), int), undone, draws, key)


@kernel
def anneal_slots(
    geometry: Geometry, rounds: Rounds, stays: Stays, move: Move, heat: float, proposals: int
) -> None:
    """`heat` is the temperature in seconds, at the prices of the cheapest stay that moves."""
    for _ in range(proposals):
        stay = stays.drawn[below(_bits(move), len(stays.drawn))]
        moved = _propose(geometry, rounds, stays, move, stay)
        change, price, move.undone[0] = 0.0, np.inf, 0
        for index in range(moved):
            change += _relocate(geometry, rounds, stays, move, index)
            price = min(price, _price_of(rounds, stays, move.stays[index]))
        if moved and change <= -heat * price * np.log(1 - unit(_bits(move))):
            for index in range(moved):
                _relink(stays, move.stays[index], move.slots[index])
        else:
            for row in range(move.undone[0] - 1, -1, -1):
                task = move.undo[row, 0]
                rounds.slot[task], rounds.gate[task] = move.undo[row, 1], move.undo[row, 2]


@helper
def _propose(geometry: Geometry, rounds: Rounds, stays: Stays, move: Move, stay: int) -> int:
    """Fill `move`, and return how many stays it moves: 0 if it cannot be made.

    The stays in the way either change places with it, and with whatever is in their way in turn
    (a Kempe chain), or each goes to a slot of its own that is free.
    """
    move.stays[0], move.slots[0] = stay, _somewhere(geometry, rounds, stays, move, stay)
    evict, moved, index = below(_bits(move), 2), 1, 0
    most = _MOST_MOVED if _price_of(rounds, stays, stay) > DECISIVE else _FEW_MOVED
    while index < moved:
        mover, slot = move.stays[index], move.slots[index]
        if not _may_use(geometry, stays, mover, slot):
            return 0
        for earlier in range(index):
            if move.slots[earlier] == slot and _overlap(stays, move.stays[earlier], mover):
                return 0
        other = stays.first_on[slot]
        while other != NONE:
            if _overlap(stays, mover, other) and not _is_among(move.stays, moved, other):
                if moved == most or (evict and index):
                    return 0
                move.stays[moved], move.slots[moved] = other, stays.slot[mover]
                if evict:
                    move.slots[moved] = _somewhere(geometry, rounds, stays, move, other)
                moved += 1
            other = stays.next_on_slot[other]
        index += 1
    return moved


@helper
def _somewhere(geometry: Geometry, rounds: Rounds, stays: Stays, move: Move, stay: int) -> int:
    """Mostly a slot near its own, or near where its ETV is just before or after. May be NONE."""
    rows, layers, columns = stays.grid.shape
    row, task = below(_bits(move), rows), stays.tasks[stay, below(_bits(move), 2)]
    if below(_bits(move), _ONE_IN_ANYWHERE) == 0:
        return int(stays.grid[row, below(_bits(move), layers), below(_bits(move), columns)])
    centre, way = stays.slot[stay], below(_bits(move), 4)
    if task != NONE and way == 0:
        centre = comes_from(rounds, task)
    elif task != NONE and way == 1 and rounds.after[task] != NONE:
        centre = pickup(rounds, rounds.after[task])
    elif task != NONE and way == 2:
        first, end = rounds.first_gate[task], rounds.first_gate[task + 1]
        centre = rounds.gates[first + below(_bits(move), end - first)]
    layer = geometry.layer[centre] - 1 + _offset(move, _LAYERS_AROUND)
    column = geometry.column[centre] - 1 + _offset(move, _COLUMNS_AROUND)
    inside = 0 <= layer < layers and 0 <= column < columns
    return int(stays.grid[row, layer, column]) if inside else NONE


@helper
def _relocate(geometry: Geometry, rounds: Rounds, stays: Stays, move: Move, index: int) -> float:
    """Change the rounds for one stay of the move. Returns the change in cost."""
    change = 0.0
    for end in range(2):
        task = stays.tasks[move.stays[index], end]
        if task != NONE:
            _remember(rounds, move, task)
            change -= cost_around(geometry, rounds, task)
            rounds.slot[task] = move.slots[index]
            change += cost_around(geometry, rounds, task) + _regate(geometry, rounds, move, task)
            before, after = rounds.before[task], rounds.after[task]
            if before != NONE and not rounds.from_gate[before]:
                change += _regate(geometry, rounds, move, before)
            if after != NONE and rounds.from_gate[after]:
                change += _regate(geometry, rounds, move, after)
    return change


@helper
def _regate(geometry: Geometry, rounds: Rounds, move: Move, task: int) -> float:
    _remember(rounds, move, task)
    before, best, least = cost_around(geometry, rounds, task), NONE, np.inf
    for index in range(rounds.first_gate[task], rounds.first_gate[task + 1]):
        gate = rounds.gate[task] = rounds.gates[index]
        if rounds.nearest_gate:
            cost = travel(geometry, gate, rounds.slot[task]) + _TIE_SECONDS * index
        else:
            cost = cost_around(geometry, rounds, task)
        if cost < least:
            best, least = gate, cost
    rounds.gate[task] = best
    return cost_around(geometry, rounds, task) - before


@inline
def _remember(rounds: Rounds, move: Move, task: int) -> None:
    row = move.undone[0]
    move.undo[row, 0], move.undo[row, 1] = task, rounds.slot[task]
    move.undo[row, 2], move.undone[0] = rounds.gate[task], row + 1


@inline
def _relink(stays: Stays, stay: int, slot: int) -> None:
    other = stays.first_on[stays.slot[stay]]
    if other == stay:
        stays.first_on[stays.slot[stay]] = stays.next_on_slot[stay]
    else:
        while stays.next_on_slot[other] != stay:
            other = stays.next_on_slot[other]
        stays.next_on_slot[other] = stays.next_on_slot[stay]
    stays.slot[stay], stays.next_on_slot[stay] = slot, stays.first_on[slot]
    stays.first_on[slot] = stay


@inline
def _may_use(geometry: Geometry, stays: Stays, stay: int, slot: int) -> bool:
    if slot == NONE or slot == stays.slot[stay] or stays.need[stay] == NONE:
        return False
    within = stays.columns[stay, 0] <= geometry.column[slot] <= stays.columns[stay, 1]
    return bool(within and stays.suits[stays.need[stay], slot])


@inline
def _overlap(stays: Stays, one: int, other: int) -> bool:
    span = stays.span
    return bool(span[one, 0] < span[other, 1] and span[other, 0] < span[one, 1])


@inline
def _is_among(stays: Ints, count: int, stay: int) -> bool:
    found = False
    for index in range(count):
        found |= stays[index] == stay
    return found


@inline
def _price_of(rounds: Rounds, stays: Stays, stay: int) -> float:
    store, retrieval = stays.tasks[stay, 0], stays.tasks[stay, 1]
    fetching = 0.0 if retrieval == NONE else rounds.per_loaded[retrieval]
    return float(max(rounds.per_loaded[store], fetching))


@inline
def _offset(move: Move, most: int) -> int:
    """From -most to most, the small ones more often."""
    return int(below(_bits(move), most + 1) - below(_bits(move), most + 1))


@inline
def _bits(move: Move) -> Any:
    move.draws[0] += 1
    return draw(move.key, move.draws[0])
