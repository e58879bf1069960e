"""Slots and order in turn: the best order for the slots, then better slots for that order."""

from collections.abc import Container
from itertools import compress, count
from typing import NamedTuple, Protocol

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.proof import Overload
from etvsched.model.route import Route
from etvsched.simulation.stock_replay import dispatched
from etvsched.solvers.slots.first_choice import by_need, repaired, with_favourites
from etvsched.solvers.slots.incumbent import Incumbent
from etvsched.solvers.slots.local_search.reslot import Effort, reslot
from etvsched.solvers.slots.merit import Candidate, Merit
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.exhaustion import exhaust, lessen_waiting
from etvsched.solvers.slots.rack import Rack
from etvsched.solvers.slots.turns import Turns
from etvsched.solvers.stopping import Stopping

# Of the time that is left, at most
_SHARE_FOR_A_START, _SHARE_FOR_A_BOUND, _SHARE_FOR_SLOTS = 0.5, 0.25, 0.4
_PROPOSALS_PER_STAY, _MOST_PROPOSALS = 1500, 800_000
_HEATS = (4.0, 2.0, 0.5)  # s, taken in turn
_PATIENCE = len(_HEATS)  # turns that gain no waiting, once the objective is proven
_LEAST_GAIN = 0.003  # of the waiting: a second in five minutes
_LOOSE_SHARES = (0.1, 0.3, 1.0)  # of the ties that a shake undoes; one is drawn


class Sequencer(Protocol):
    """Whatever schedules tasks that have their slots: for one ETV, or for a fleet."""

    def time(self, route: Route) -> Candidate:
        """As it stands."""

    def improve(self, route: Route, stopping: Stopping) -> tuple[Candidate, float]:
        """With its slots and its order on each, and a bound that holds for those."""

    def wish(self, route: Route, loose: Container[str], stopping: Stopping) -> Route:
        """The order that it would like if the `loose` stores need not wait for their slots."""


class Answer(NamedTuple):
    best: Candidate
    lower_bound: float
    optimal: bool
    least_tardiness: float
    overloads: list[Overload]
    seconds: float


def solve(rack: Rack, sequencer: Sequencer, stopping: Stopping, start: Route | None) -> Answer:
    """Search until the best is proven and its waiting has stopped falling, or `stopping` says."""
    turns = Turns(stopping, rack.size)
    best = _Search(rack, sequencer, stopping, turns, start).run()
    proof = best.lower_bound, best.proven, best.bound.tardiness, best.bound.overloads
    return Answer(best.candidate, *proof, turns.clock.elapsed)


def _is_progress(now: Merit, before: Merit) -> bool:
    return now.beats(before._replace(wait=before.wait * (1 - _LEAST_GAIN)))


class _Search:
    def __init__(
        self,
        rack: Rack,
        sequencer: Sequencer,
        stopping: Stopping,
        turns: Turns,
        start: Route | None,
    ) -> None:
        self._rack, self._sequencer, self._stopping, self._turns = rack, sequencer, stopping, turns
        bound = Bound(rack)
        if start is None and rack.release.any():
            start = dispatched(rack, turns.aside(_SHARE_FOR_A_START))
        self._started_by_need = start is None
        first = start or by_need(rack)
        with turns.take() as turn:
            self._best = Incumbent(sequencer.improve(first, turn)[0], bound, sequencer.time)

    def run(self) -> Incumbent:
        rack, best, clock = self._rack, self._best, self._turns.clock
        self._try_another_start()
        exhaustion = exhaust(rack, best, lambda route: self._reorder(route)[1], clock)
        fruitless = 0
        for turn in count():
            self._stopping.tell(best.merit.objective, best.lower_bound)
            if self._must_stop or (best.proven and (fruitless >= _PATIENCE or not best.waits)):
                break
            before, current = best.merit, best.candidate
            shaken = fruitless > 0 and not best.proven
            if shaken:
                current = self._reorder(self._shake(turn))[0]
            if not self._must_stop:
                self._reorder(self._reslot(current, turn, shaken))
            if not best.proven:
                self._count_work_from(best.bound.last_rush(best.schedule))
            if not (best.proven or self._must_stop):
                next(exhaustion, None)
            fruitless = 0 if _is_progress(best.merit, before) else fruitless + 1
        if best.proven and best.waits and not self._must_stop:
            lessen_waiting(rack, best, clock)
        return best

    @property
    def _must_stop(self) -> bool:
        close = self._stopping.close_enough(self._best.merit.objective, self._best.lower_bound)
        return close or self._turns.are_over

    def _try_another_start(self) -> None:
        if self._must_stop or self._best.proven:
            return
        if self._rack.release.any():
            if self._best.schedule.late_tasks and not self._started_by_need:  # room may be short
                self._reorder(by_need(self._rack))
        else:  # the slots that the bound assumes are nearly the best
            favourites = self._count_work_from(0.0)
            if favourites is not None and not self._must_stop:
                self._reorder(with_favourites(self._rack, favourites))

    def _count_work_from(self, moment: float) -> Ints | None:
        return self._best.bound.count_work_from(moment, self._turns.aside(_SHARE_FOR_A_BOUND))

    def _reorder(self, route: Route) -> tuple[Candidate, float]:
        with self._turns.take() as turn:
            candidate, bound = self._sequencer.improve(route, turn)
        self._best.offer(candidate)
        return candidate, bound

    def _reslot(self, current: Candidate, turn: int, shaken: bool) -> Route:
        best = self._best
        proposals = min(_PROPOSALS_PER_STAY * len(self._rack.store), _MOST_PROPOSALS)
        for_waiting = best.waits and not shaken and (best.proven or turn % 2 == 1)
        effort = Effort(_HEATS[turn % len(_HEATS)], proposals, turn, for_waiting)
        return reslot(self._rack, current.schedule, effort, self._turns.aside(_SHARE_FOR_SLOTS))

    def _shake(self, turn: int) -> Route:
        """A slot that is used again ties the order, and the order ties the slots. Undo some."""
        route, rng = self._best.candidate.route, np.random.default_rng(turn)
        loose = set(compress(route.ids, rng.random(len(route.ids)) < rng.choice(_LOOSE_SHARES)))
        with self._turns.take(last=False) as stopping:
            wished = self._sequencer.wish(route, loose, stopping)
        return repaired(self._rack, wished)
