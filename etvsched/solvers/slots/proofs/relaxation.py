"""The assignment relaxation with the slots left open: a linear program for the least work.

A point is a (layer, column). As many moves leave each point as reach it, but they need not form one
route, and the order on a slot is ignored. The rack's capacity holds twice: at the first moment, and
at the end. The empty moves are added by column generation.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.slots.problem import NONE, LoadedMove, Mask, SlotProblem
from etvsched.solvers.slots.proofs.linear_program import LinearProgram

_MOST_POINTS = 2500  # every pair of them is priced
_MOST_COLUMNS = 150_000
_FIRST_MOVES, _ADDED_MOVES = 6, 6  # empty moves per point: at first, and in each round
_NOISE = 1e-7


class WorkBound(NamedTuple):
    work: float  # s, of all ETVs together, at least
    preferred: Ints  # (stays,) each one's slot in the solution, or NONE


class _Kind(NamedTuple):
    """Stays that the program need not tell apart."""

    load_class: int
    given: int
    store: LoadedMove | None  # None if it is of the opening stock
    retrieval: LoadedMove | None  # None if it stays for good
    may_be_there: bool  # its store may have begun before the moment


def least_work(
    problem: SlotProblem, earliest: Floats, moment: float, deadline: Deadline
) -> WorkBound | None:
    """The bound for the tasks whose `earliest` (tasks,) loading is at `moment` or later.

    None if the program is too large, or is not solved in time.
    """
    code = problem.layer * (problem.column.max() + 1) + problem.column
    _, example, point = np.unique(code, return_index=True, return_inverse=True)
    if len(example) > _MOST_POINTS:
        return None
    network = _Network(problem, point, problem.travel(example[:, None], example))
    for kind, stays in _kinds(problem, earliest >= moment).items():
        network.add_stays(kind, stays)
        if network.lp.columns > _MOST_COLUMNS:
            return None
    return network.solve(from_starts=moment <= problem.start_time, deadline=deadline)


def _kinds(problem: SlotProblem, counts: Mask) -> dict[_Kind, list[int]]:
    kinds = defaultdict(list)
    for stay, tasks in enumerate(zip(problem.store, problem.retrieval, strict=True)):
        store, retrieval = tasks
        if counts[store if retrieval == NONE else retrieval]:
            into, out = (None if t == NONE else LoadedMove.of(problem, t) for t in tasks)
            there = store == NONE or not counts[store]
            kind = _Kind(problem.load_class[stay], problem.given[stay], into, out, there)
            kinds[kind].append(stay)
    return kinds


class _Network:
    """A minimum-cost flow. Its rows balance the moves to and from each point, and limit loads."""

    def __init__(self, problem: SlotProblem, point: Ints, travel: Floats) -> None:
        self._problem, self._point, self._travel = problem, point, travel
        self.lp = lp = LinearProgram(most=problem.size + problem.rail.size)
        self._reach, self._leave = lp.equal(len(travel)), lp.equal(len(travel))
        capacity = np.bincount(point[: len(problem.slots)], minlength=len(travel))
        self._then, self._at_end = lp.at_most(capacity), lp.at_most(capacity)
        # Points where no loading can directly follow an unloading: one slot, used once, no gate
        self._dead_end = capacity == 1
        self._dead_end[point[len(problem.slots) :]] = False
        self._carried: dict[Hashable, Ints] = {}  # by loaded move, a row for each point
        self._picks, self._drops = np.zeros((2, len(travel)), bool)
        self._choices: list[tuple[list[int], Ints]] = []  # stays, and the columns of their points

    def add_stays(self, kind: _Kind, stays: list[int]) -> None:
        lp, slots = self.lp, self._problem.slots_for(stays[0])
        points, first = np.unique(self._point[slots], return_index=True)
        rows = [(lp.equal(1, len(stays)).repeat(len(points)), 1.0)]
        if kind.retrieval:
            rows.append((self._carry(kind.retrieval, points, slots[first]), -1.0))
        else:
            rows.append((self._at_end[points], 1.0))
        if kind.store and kind.retrieval:
            self._dead_end[points] = False
        if kind.may_be_there:
            lp.add(np.zeros(len(points)), *rows, (self._then[points], 1.0))
        if kind.store:
            rows.append((self._carry(kind.store, points, slots[first]), -1.0))
            self._choices.append((stays, lp.add(np.zeros(len(points)), *rows)))

    def _carry(self, move: LoadedMove, points: Ints, slots: Ints) -> Ints:
        """The move's rows at these points. A new row comes with a column for each gate."""
        rows = self._carried.setdefault(move, np.full(len(self._travel), NONE))
        new = rows[points] == NONE
        rows[points[new]] = self.lp.equal(new.sum())
        times = move.times(self._problem, slots[new])
        gate, slot = np.nonzero(np.isfinite(times))
        at_gate, at_slot = self._point[np.array(move.gates)][gate], points[new][slot]
        pick, drop = (at_gate, at_slot) if move.from_gate else (at_slot, at_gate)
        self._picks[pick] = self._drops[drop] = True
        ends = (self._reach[pick], -1.0), (self._leave[drop], -1.0)
        self.lp.add(times[gate, slot], (rows[at_slot], 1.0), *ends)
        return rows[points]

    def solve(self, from_starts: bool, deadline: Deadline) -> WorkBound | None:
        lp, problem = self.lp, self._problem
        picks, drops = np.flatnonzero(self._picks), np.flatnonzero(self._drops)
        if from_starts:
            for start in self._point[problem.starts]:
                once = lp.at_most(np.ones(1)).repeat(len(picks))
                lp.add(self._travel[start, picks], (once, 1.0), (self._reach[picks], 1.0))
        else:
            anywhere = lp.at_most(np.array([problem.rail.size])).repeat(len(picks))
            lp.add(np.zeros(len(picks)), (anywhere, 1.0), (self._reach[picks], 1.0))
        lp.add(np.zeros(len(drops)), (self._leave[drops], 1.0))  # a route's end

        # A costly detour through a hub keeps the program feasible with only a few empty moves.
        travel, hub = self._travel[np.ix_(drops, picks)], lp.equal(1)
        travel[(drops[:, None] == picks) & self._dead_end[picks]] = self._travel.max()
        far = np.full(len(drops), travel.max() + 1)
        lp.add(far, (self._leave[drops], 1.0), (hub.repeat(len(drops)), 1.0))
        lp.add(np.zeros(len(picks)), (self._reach[picks], 1.0), (hub.repeat(len(picks)), -1.0))
        gates = self._point[len(problem.slots) :]
        entering = np.isin(drops, gates)[:, None] | np.isin(picks, gates)
        entering |= _cheapest(travel, _FIRST_MOVES)
        best, added = None, np.zeros_like(entering)
        while entering.any():
            drop, pick = np.nonzero(entering)
            ends = (self._leave[drops[drop]], 1.0), (self._reach[picks[pick]], 1.0)
            lp.add(travel[drop, pick], *ends)
            added |= entering
            if (solution := lp.solve(deadline)) is None:
                break
            duals = solution.duals
            reduced = travel - duals[self._leave[drops], None] - duals[self._reach[picks]]
            reduced[added] = 0.0
            # Lagrangian bound: a task has one empty move, and none beats the least reduced cost.
            work = solution.bound + problem.size * min(reduced.min(), 0.0)
            if best is None or work > best.work:
                best = WorkBound(float(work), self._preferred(solution.amounts))
            entering = (reduced < -_NOISE) & _cheapest(reduced, _ADDED_MOVES)
        return best

    def _preferred(self, amounts: Floats) -> Ints:
        """Round the solution to slots. A load that stays for good gets a slot to itself."""
        problem = self._problem
        preferred = np.full(len(problem.store), NONE)
        uses = np.bincount(problem.given[problem.given != NONE], minlength=len(problem.slots))
        for stays, columns in self._choices:
            slots = problem.slots_for(stays[0])
            shares = np.round(np.cumsum(amounts[columns]))
            points = np.unique(self._point[slots]).repeat(np.diff(shares, prepend=0).astype(int))
            for stay, point in zip(stays, points, strict=False):
                there = slots[self._point[slots] == point]
                preferred[stay] = slot = there[np.argmin(uses[there])]
                uses[slot] += problem.size if problem.retrieval[stay] == NONE else 1
        return preferred


def _cheapest(costs: Floats, few: int) -> Mask:
    """Marks the few least of each row and of each column."""
    marked = np.zeros(costs.shape, bool)
    for axis in (0, 1):
        least = np.argsort(costs, axis=axis).take(range(min(few, costs.shape[axis])), axis=axis)
        np.put_along_axis(marked, least, True, axis=axis)
    return marked
