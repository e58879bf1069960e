"""The least work from some moment on, over every choice of slots: a linear programme.

It is the assignment bound with the slots left open. As many moves leave each point as reach it,
but they need not form one route, and the order on a slot is ignored. The rack's capacity holds
twice: for the loads that lie in it at that moment, and for those that lie in it at the end.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.slots.legs import Leg
from etvsched.solvers.slots.proofs.programme import Programme
from etvsched.solvers.slots.rack import NONE, Mask, Rack

_MOST_POINTS = 2500  # every pair of them is priced
_MOST_COLUMNS = 150_000
_FIRST_MOVES, _ADDED_MOVES = 6, 6  # from each point to a slot; the others join as they gain
_NOISE = 1e-7


class Flow(NamedTuple):
    work: float  # of all ETVs together, at least
    favourites: Ints  # by stay: its slot in the programme's solution, or NONE


class _Kind(NamedTuple):
    """Stays that the programme need not tell apart."""

    need: int
    given: int
    store: Leg | None  # None if it is of the opening stock
    retrieval: Leg | None  # None if it stays for good, or may be gone by then
    may_be_there: bool  # its store may have begun before the moment
    for_good: bool


def least_work(rack: Rack, earliest: Floats, moment: float, deadline: Deadline) -> Flow | None:
    """For the tasks that cannot start loading before `moment`. None if too large or too slow."""
    kinds = _kinds(rack, earliest >= moment, moment > 0)
    _, example, point = np.unique(
        np.column_stack([rack.layer, rack.column]), axis=0, return_index=True, return_inverse=True
    )
    if len(example) > _MOST_POINTS:
        return None
    network = _Network(rack, point, rack.travel(example[:, None], example))
    for kind, stays in kinds.items():
        network.add_stays(kind, stays)
        if network.programme.columns > _MOST_COLUMNS:
            return None
    return network.solve(from_starts=moment == 0, deadline=deadline)


def _kinds(rack: Rack, counts: Mask, begun: bool) -> dict[_Kind, list[int]]:
    kinds = defaultdict(list)
    for stay, (store, retrieval) in enumerate(zip(rack.store, rack.retrieval, strict=True)):
        if counts[store if retrieval == NONE else retrieval]:
            into, out = (None if t == NONE else Leg.of(rack, t) for t in (store, retrieval))
            there = store == NONE or (begun and not counts[store])
            kind = _Kind(rack.need[stay], rack.given[stay], into, out, there, retrieval == NONE)
            kinds[kind].append(stay)
    return kinds


class _Network:
    """Rows: what each point `reach`es and `leave`s, what each leg carries there, and capacity."""

    def __init__(self, rack: Rack, point: Ints, travel: Floats) -> None:
        self._rack, self._point, self._travel = rack, point, travel
        self.programme = programme = Programme(most=rack.size + rack.rail.size)
        self._reach, self._leave = programme.equal(len(travel)), programme.equal(len(travel))
        capacity = np.bincount(point[: len(rack.slots)], minlength=len(travel))
        self._then, self._at_end = programme.at_most(capacity), programme.at_most(capacity)
        # Where the ETV cannot fetch right after it has stored: one slot, no gate, no passing load
        self._dead_end = capacity == 1
        self._dead_end[point[len(rack.slots) :]] = False
        self._carried: dict[Hashable, Ints] = {}  # by leg, a row for each point
        self._picks, self._drops = np.zeros((2, len(travel)), bool)
        self._choices: list[tuple[list[int], Ints]] = []  # stays, and the columns of their points

    def add_stays(self, kind: _Kind, stays: list[int]) -> None:
        programme, slots = self.programme, self._rack.slots_for(stays[0])
        points, first = np.unique(self._point[slots], return_index=True)
        rows = [(programme.equal(1, len(stays)).repeat(len(points)), 1.0)]
        if kind.for_good:
            rows.append((self._at_end[points], 1.0))
        if kind.retrieval:
            rows.append((self._carry(kind.retrieval, points, slots[first]), -1.0))
        if kind.store and kind.retrieval:
            self._dead_end[points] = False
        if kind.may_be_there:
            programme.add(np.zeros(len(points)), *rows, (self._then[points], 1.0))
        if kind.store:
            rows.append((self._carry(kind.store, points, slots[first]), -1.0))
            self._choices.append((stays, programme.add(np.zeros(len(points)), *rows)))

    def _carry(self, leg: Leg, points: Ints, slots: Ints) -> Ints:
        """The rows of the leg at these points. A new one comes with a column for each gate."""
        rows = self._carried.setdefault(leg, np.full(len(self._travel), NONE))
        new = rows[points] == NONE
        rows[points[new]] = self.programme.equal(new.sum())
        times = leg.times(self._rack, slots[new])
        gate, slot = np.nonzero(np.isfinite(times))
        at_gate, at_slot = self._point[np.array(leg.gates)][gate], points[new][slot]
        pick, drop = (at_gate, at_slot) if leg.from_gate else (at_slot, at_gate)
        self._picks[pick] = self._drops[drop] = True
        ends = (self._reach[pick], -1.0), (self._leave[drop], -1.0)
        self.programme.add(times[gate, slot], (rows[at_slot], 1.0), *ends)
        return rows[points]

    def solve(self, from_starts: bool, deadline: Deadline) -> Flow | None:
        programme, rack = self.programme, self._rack
        picks, drops = np.flatnonzero(self._picks), np.flatnonzero(self._drops)
        if from_starts:
            for start in self._point[rack.starts]:
                once = programme.at_most(np.ones(1)).repeat(len(picks))
                programme.add(self._travel[start, picks], (once, 1.0), (self._reach[picks], 1.0))
        else:
            anywhere = programme.at_most(np.array([rack.rail.size])).repeat(len(picks))
            programme.add(np.zeros(len(picks)), (anywhere, 1.0), (self._reach[picks], 1.0))
        programme.add(np.zeros(len(drops)), (self._leave[drops], 1.0))  # a route's end

        # Empty moves are many. By way of a hub, at a high price, the first few are enough.
        travel, hub = self._travel[np.ix_(drops, picks)], programme.equal(1)
        travel[(drops[:, None] == picks) & self._dead_end[picks]] = self._travel.max()
        far = np.full(len(drops), travel.max() + 1)
        programme.add(far, (self._leave[drops], 1.0), (hub.repeat(len(drops)), 1.0))
        programme.add(
            np.zeros(len(picks)), (self._reach[picks], 1.0), (hub.repeat(len(picks)), -1.0)
        )
        gates = self._point[len(rack.slots) :]
        wanted = np.isin(drops, gates)[:, None] | np.isin(picks, gates)
        wanted |= _cheapest(travel, _FIRST_MOVES)
        flow, held = None, np.zeros_like(wanted)
        while wanted.any():
            drop, pick = np.nonzero(wanted)
            ends = (self._leave[drops[drop]], 1.0), (self._reach[picks[pick]], 1.0)
            programme.add(travel[drop, pick], *ends)
            held |= wanted
            if (solution := programme.solve(deadline)) is None:
                break
            prices = solution.prices
            gain = travel - prices[self._leave[drops], None] - prices[self._reach[picks]]
            gain[held] = 0.0
            # There is an empty move for each task at most, and none saves more than the best.
            work = solution.bound + rack.size * min(gain.min(), 0.0)
            if flow is None or work > flow.work:
                flow = Flow(float(work), self._favourites(solution.amounts))
            wanted = (gain < -_NOISE) & _cheapest(gain, _ADDED_MOVES)
        return flow

    def _favourites(self, amounts: Floats) -> Ints:
        """Each load that stays for good has a slot to itself. The others spread over a point's."""
        rack = self._rack
        favourites = np.full(len(rack.store), NONE)
        uses = np.bincount(rack.given[rack.given != NONE], minlength=len(rack.slots))
        for stays, columns in self._choices:
            slots = rack.slots_for(stays[0])
            shares = np.round(np.cumsum(amounts[columns]))
            points = np.unique(self._point[slots]).repeat(np.diff(shares, prepend=0).astype(int))
            for stay, point in zip(stays, points, strict=False):
                there = slots[self._point[slots] == point]
                favourites[stay] = slot = there[np.argmin(uses[there])]
                uses[slot] += rack.size if rack.retrieval[stay] == NONE else 1
        return favourites


def _cheapest(costs: Floats, few: int) -> Mask:
    """Marks the few least of each row and of each column."""
    marked = np.zeros(costs.shape, bool)
    for axis in (0, 1):
        least = np.argsort(costs, axis=axis).take(range(min(few, costs.shape[axis])), axis=axis)
        np.put_along_axis(marked, least, True, axis=axis)
    return marked
