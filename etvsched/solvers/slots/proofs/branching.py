"""Branch and bound over the order, the gates and the slots of one ETV with few tasks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from etvsched.model.route import Route
from etvsched.solvers.incumbent import Cost
from etvsched.solvers.slots.legs import Leg
from etvsched.solvers.slots.nearest import route_of
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.contents import Contents
from etvsched.solvers.slots.rack import NONE, Rack

_TIE = Cost(1e-6, 1e-6)  # s
MOST_TASKS = 14
_MOST_STATES = 300_000  # remembered; about 100 MB


class _Label(NamedTuple):
    clock: float
    tardiness: float  # weighted
    wait: float


class _Way(NamedTuple):
    slot: int
    ends_at: int
    loading: float
    finish: float


class Branching:
    """Lowers `to_beat` to the best that can be done. The caller may lower it between two steps.

    From a later `moment` than 0 it finds a bound and no route. Tasks that can start earlier are
    left out, the ETV starts anywhere, and a load that they store lies wherever suits it best.
    """

    def __init__(
        self, rack: Rack, bound: Bound, to_beat: Cost, moment: float = 0.0, waiting: bool = False
    ) -> None:
        self._rack, self.to_beat, self._moment, self._minds_waiting = rack, to_beat, moment, waiting
        counts = bound.earliest >= moment
        tasks = sorted(np.flatnonzero(counts).tolist(), key=rack.release.item)
        self._contents = Contents(rack, counts)
        self._legs = {task: Leg.of(rack, task) for task in tasks}
        every = np.arange(len(rack.slots))
        self._times = {task: leg.times(rack, every) for task, leg in self._legs.items()}
        self._least: list[float] = bound.durations.tolist()
        self._release, self._due = rack.release.tolist(), rack.due.tolist()
        self._weight = rack.scenario.rules.lateness_weight
        self._leaders = {task: set[int]() for task in tasks}
        for earlier, later in rack.precedence[counts[rack.precedence[:, 0]]].tolist():
            self._leaders[later].add(earlier)
        self._seen: dict[tuple[object, ...], list[_Label]] = {}
        # A step for each node, with a route if that is better. The end is the proof.
        here = NONE if moment else int(rack.starts[0])
        self.steps = self._branch(tasks, here, _Label(moment, 0.0, 0.0))

    def _branch(self, left: list[int], here: int, at: _Label) -> Iterator[Route | None]:
        contents = self._contents
        if not left:
            self.to_beat = Cost(at.clock + at.tardiness, at.wait)
            yield None if self._moment else route_of(self._rack, contents.order, contents.slot_of)
            return
        yield None
        if self._hopeless(left, at) or self._dominated(left, here, at):
            return
        for task in [task for task in left if self._leaders[task].isdisjoint(left)]:
            rest = [other for other in left if other != task]
            for way in self._ways(task, here, at.clock):
                tardiness = at.tardiness + self._weight * max(way.finish - self._due[task], 0.0)
                wait = at.wait + (way.loading - self._release[task]) * self._minds_waiting
                if self._hopeless(rest, _Label(way.finish, tardiness, at.wait)):
                    break  # the ways come by their finish
                label = _Label(way.finish, tardiness, wait)
                if wait == at.wait or not self._hopeless(rest, label):
                    yield from self._do(task, way, rest, label)

    def _do(self, task: int, way: _Way, rest: list[int], label: _Label) -> Iterator[Route | None]:
        retrieval = self._rack.retrieval[self._rack.stay_of[task]]
        least_before = self._least[retrieval]
        if retrieval != NONE:
            self._least[retrieval] = float(self._times[retrieval][:, way.slot].min())
        with self._contents.after(task, way.slot, way.finish):
            yield from self._branch(rest, way.ends_at, label)
        self._least[retrieval] = least_before

    def _ways(self, task: int, here: int, clock: float) -> Iterator[_Way]:
        """Each slot that it may use with each gate, by their finish."""
        rack, leg, (slots, delays) = self._rack, self._legs[task], self._contents.open_to(task)
        gates = np.array(leg.gates)[:, None]
        picks, drops = np.broadcast_arrays(*((gates, slots) if leg.from_gate else (slots, gates)))
        empty = np.zeros(picks.shape) if here == NONE else rack.travel(here, picks)
        loading = np.maximum(clock + empty + delays, self._release[task])
        finish = loading + self._times[task][:, slots]
        worth_it = np.flatnonzero(finish <= self.to_beat.objective + _TIE.objective)
        for way in worth_it[np.argsort(finish.flat[worth_it], kind="stable")]:
            slot, end = int(slots[way % len(slots)]), int(drops.flat[way])
            yield _Way(slot, end, loading.item(way), finish.item(way))

    def _hopeless(self, left: list[int], at: _Label) -> bool:
        """Even with no empty move, and each load in its best slot. `left` is by release."""
        end, alone, wait = at.clock, 0.0, at.wait
        for task in left:
            release, least = self._release[task], self._least[task]
            end = max(end, release) + least
            alone += max(max(at.clock, release) + least - self._due[task], 0.0)
            wait += max(at.clock - release, 0.0)
        objective = end + at.tardiness + self._weight * max(alone, self._queued(left, at.clock))
        return not Cost(objective, wait if self._minds_waiting else np.inf).beats(
            self.to_beat, _TIE
        )

    def _queued(self, left: list[int], clock: float) -> float:
        """The least lateness: the k shortest tasks take as long as any k, against the k-th due."""
        owed = [task for task in left if self._due[task] < np.inf]
        if len(owed) < 2:
            return 0.0
        clock, tardiness = max(clock, self._release[owed[0]]), 0.0
        dues, lengths = sorted(self._due[t] for t in owed), sorted(self._least[t] for t in owed)
        for due, length in zip(dues, lengths, strict=True):
            clock += length
            tardiness += max(clock - due, 0.0)
        return tardiness

    def _dominated(self, left: list[int], here: int, at: _Label) -> bool:
        """Whether the same tasks were done no worse before, leaving the rack and the ETV alike."""
        point = self._rack.layer.item(here), self._rack.column.item(here)
        state = tuple(left), point, self._contents.key()
        labels = self._seen.get(state, [])
        if any(all(a <= b for a, b in zip(label, at, strict=True)) for label in labels):
            return True
        if len(self._seen) < _MOST_STATES:
            self._seen[state] = [*labels, at]
        return False
