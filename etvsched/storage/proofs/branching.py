"""Branch and bound over the order, the gates and the slots of one ETV with few tasks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.storage.legs import Leg, least_durations
from etvsched.storage.merit import TIE, Merit
from etvsched.storage.nearest import route_of
from etvsched.storage.pools import Pools
from etvsched.storage.rack import NONE, Rack
from etvsched.terminal.route import Route

MOST_TASKS = 14
_MOST_STATES = 300_000  # remembered; about 100 MB


class _Label(NamedTuple):
    clock: float
    lateness: float  # weighted
    wait: float


class Branching:
    """Finds what beats `to_beat`, which the caller may lower between two steps."""

    def __init__(self, rack: Rack, to_beat: Merit, minds_waiting: bool) -> None:
        self._rack, self.to_beat, self._minds_waiting = rack, to_beat, minds_waiting
        self._legs = [Leg.of(rack, task) for task in range(rack.size)]
        self._times = [leg.times(rack, np.arange(len(rack.slots))) for leg in self._legs]
        self._least: list[float] = least_durations(rack).tolist()
        self._release, self._due = rack.release.tolist(), rack.due.tolist()
        self._weight = rack.scenario.rules.lateness_weight
        self._leaders = [0] * rack.size  # as bits
        for earlier, later in rack.scenario.precedence:
            self._leaders[later] |= 1 << earlier
        # Slots that face each other across the aisle are alike, if they are of one pool.
        traits = Pools(rack).of_slot, rack.layer[: len(rack.slots)], rack.column[: len(rack.slots)]
        self._likeness = np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1]
        self._slot_of = np.where(rack.store == NONE, rack.given, NONE)
        self._free = np.ones(len(rack.slots), bool)
        self._free[self._slot_of[self._slot_of != NONE]] = False
        self._order: list[int] = []
        self._seen: dict[tuple[int, ...], list[_Label]] = {}
        # A step for each node, with a route if that is better. The end is the proof.
        by_release = np.argsort(rack.release, kind="stable").tolist()
        self.steps = self._branch(by_release, 0, int(rack.starts[0]), _Label(0.0, 0.0, 0.0))

    def _branch(self, left: list[int], done: int, here: int, at: _Label) -> Iterator[Route | None]:
        rack = self._rack
        if not left:
            self.to_beat = Merit(at.clock + at.lateness, at.wait)
            yield route_of(rack, self._order, self._slot_of)
            return
        yield None
        if self._hopeless(left, at) or self._dominated(left, done, here, at):
            return
        for task in [task for task in left if not self._leaders[task] & ~done]:
            rest = [other for other in left if other != task]
            for slot, there, loading, finish in self._ways(task, here, at.clock):
                lateness = at.lateness + self._weight * max(finish - self._due[task], 0.0)
                wait = at.wait + (loading - self._release[task]) * self._minds_waiting
                if self._hopeless(rest, _Label(finish, lateness, at.wait)):
                    break  # the ways come by their finish
                if not self._hopeless(rest, label := _Label(finish, lateness, wait)):
                    yield from self._do(task, slot, rest, done | 1 << task, there, label)

    def _do(
        self, task: int, slot: int, rest: list[int], done: int, there: int, label: _Label
    ) -> Iterator[Route | None]:
        stay = self._rack.stay_of[task]
        retrieval = self._rack.retrieval[stay]
        slot_before, least_before = self._slot_of[stay], self._least[retrieval]
        self._slot_of[stay], self._free[slot] = slot, not self._free[slot]
        if retrieval != NONE:
            self._least[retrieval] = float(self._times[retrieval][:, slot].min())
        self._order.append(task)
        yield from self._branch(rest, done, there, label)
        self._order.pop()
        self._slot_of[stay], self._free[slot] = slot_before, not self._free[slot]
        self._least[retrieval] = least_before

    def _ways(self, task: int, here: int, clock: float) -> Iterator[tuple[int, int, float, float]]:
        """Each slot with each gate: the slot, where the ETV ends, when it loads, and finishes."""
        rack, leg, slots = self._rack, self._legs[task], self._open_to(task)
        gates = np.array(leg.gates)[:, None]
        picks, drops = np.broadcast_arrays(*((gates, slots) if leg.from_gate else (slots, gates)))
        loading = np.maximum(clock + rack.travel(here, picks), self._release[task])
        finish: Floats = loading + self._times[task][:, slots]
        worth_it = np.flatnonzero(finish <= self.to_beat.objective + TIE)
        for way in worth_it[np.argsort(finish.flat[worth_it], kind="stable")]:
            slot = slots[way % len(slots)]
            yield int(slot), int(drops.flat[way]), loading.item(way), finish.item(way)

    def _open_to(self, task: int) -> Ints:
        stay = self._rack.stay_of[task]
        if not self._rack.is_store(task):
            return self._slot_of[stay : stay + 1].copy()
        slots = self._rack.slots_for(stay)
        slots = slots[self._free[slots]]
        return slots[np.unique(self._likeness[slots], return_index=True)[1]]

    def _hopeless(self, left: list[int], at: _Label) -> bool:
        """Even with no empty move, and each load in its best slot. `left` is by release."""
        end, lateness, wait = at
        for task in left:
            release, least = self._release[task], self._least[task]
            end = max(end, release) + least
            lateness += self._weight * max(max(at.clock, release) + least - self._due[task], 0.0)
            wait += max(at.clock - release, 0.0)
        return not Merit(end + lateness, wait if self._minds_waiting else np.inf).beats(
            self.to_beat
        )

    def _dominated(self, left: list[int], done: int, here: int, at: _Label) -> bool:
        """Whether the same tasks were done no worse before, leaving the rack and the ETV alike."""
        rack = self._rack
        gone = (rack.retrieval != NONE) & ~np.isin(rack.retrieval, left)
        lying = np.where(gone | (self._slot_of == NONE), NONE, self._likeness[self._slot_of])
        state = done, rack.layer.item(here), rack.column.item(here), *lying.tolist()
        labels = self._seen.get(state, [])
        if any(all(a <= b for a, b in zip(label, at, strict=True)) for label in labels):
            return True
        if len(self._seen) < _MOST_STATES:
            self._seen[state] = [*labels, at]
        return False
