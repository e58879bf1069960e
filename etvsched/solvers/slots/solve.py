"""Alternating search: the best order for the slots, then better slots for that order."""

from itertools import compress, count

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.incumbent import Cost, Incumbent, Result
from etvsched.solvers.interface import cost_of
from etvsched.solvers.slots.first_choice import repaired, with_favourites
from etvsched.solvers.slots.local_search.reslot import Effort, reslot
from etvsched.solvers.slots.ordering import Ordering
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.exhaustion import exhaust, lessen_waiting
from etvsched.solvers.slots.rack import Rack
from etvsched.solvers.slots.time_budget import Turns
from etvsched.solvers.stopping import Stopping

_SHARE_FOR_A_BOUND, _SHARE_FOR_SLOTS = 0.25, 0.4  # of the time that is left, at most
_PROPOSALS_PER_STAY, _MOST_PROPOSALS = 1500, 800_000
_HEATS = (4.0, 2.0, 0.5)  # s, taken in turn
_PATIENCE = len(_HEATS)  # turns that gain no waiting, once the objective is proven
_LEAST_GAIN = 0.003  # of the waiting: a second in five minutes
_LOOSE_SHARES = (0.1, 0.3, 1.0)  # of the ties that a shake undoes; one is drawn
_PRECISION = 1e-5  # s; a linear programme's bound is no sharper
_NO_WAIT = 1e-6  # s


def solve(
    rack: Rack, ordering: Ordering, stopping: Stopping, start: Route | None, nearest: Route
) -> Result[Schedule]:
    """Search until the best is proven and its waiting has stopped falling, or `stopping` says.

    `nearest` has each store in the nearest free slot. It is the start if no other is given.
    """
    return _Search(rack, ordering, stopping, start or nearest).run(nearest if start else None)


def _is_progress(now: Cost, before: Cost) -> bool:
    return now.beats(before._replace(wait=before.wait * (1 - _LEAST_GAIN)))


class _Search:
    def __init__(self, rack: Rack, ordering: Ordering, stopping: Stopping, start: Route) -> None:
        self._rack, self._ordering = rack, ordering
        self._turns, self._bound = Turns(stopping, rack.size), Bound(rack)
        with self._turns.take() as turn:
            first = ordering.improve(start, turn)[0]
        self._best = Incumbent(first, cost_of(first), stopping, _PRECISION)
        self._best.raise_bound(self._bound.objective)

    def run(self, other_start: Route | None) -> Result[Schedule]:
        rack, best, bound, clock = self._rack, self._best, self._bound, self._turns.clock
        self._try_another_start(other_start)
        exhaustion = exhaust(rack, best, bound, self._offer, lambda r: self._reorder(r)[1], clock)
        fruitless = 0
        for turn in count():
            waits = best.cost.wait > _NO_WAIT
            if self._must_stop or (best.proven and (fruitless >= _PATIENCE or not waits)):
                break
            before, current = best.cost, best.solution
            shaken = fruitless > 0 and not best.proven
            if shaken:
                current = self._reorder(self._shake(turn))[0]
            if not self._must_stop:
                self._reorder(self._reslot(current, turn, shaken))
            if not best.proven:
                self._count_work_from(bound.last_rush(best.solution))
            if not (best.proven or self._must_stop):
                next(exhaustion, None)
            fruitless = 0 if _is_progress(best.cost, before) else fruitless + 1
        if best.proven and best.cost.wait > _NO_WAIT and not self._must_stop:
            lessen_waiting(rack, best, bound, self._offer, clock)
        return best.result(clock.elapsed, bound.tardiness, bound.overloads)

    @property
    def _must_stop(self) -> bool:
        return self._best.within_gap or self._turns.are_over

    def _try_another_start(self, other_start: Route | None) -> None:
        if self._must_stop or self._best.proven:
            return
        if self._rack.release.any():
            if self._best.solution.late_tasks and other_start:  # room may be short
                self._reorder(other_start)
        else:  # the slots that the bound assumes are nearly the best
            favourites = self._count_work_from(0.0)
            if favourites is not None and not self._must_stop:
                self._reorder(with_favourites(self._rack, favourites))

    def _count_work_from(self, moment: float) -> Ints | None:
        favourites = self._bound.count_work_from(moment, self._turns.aside(_SHARE_FOR_A_BOUND))
        self._best.raise_bound(self._bound.objective)
        return favourites

    def _offer(self, route: Route) -> None:
        schedule = self._ordering.time(route)
        self._best.offer(schedule, cost_of(schedule))

    def _reorder(self, route: Route) -> tuple[Schedule, float]:
        with self._turns.take() as turn:
            schedule, bound = self._ordering.improve(route, turn)
        self._best.offer(schedule, cost_of(schedule))
        return schedule, bound

    def _reslot(self, current: Schedule, turn: int, shaken: bool) -> Route:
        best = self._best
        proposals = min(_PROPOSALS_PER_STAY * len(self._rack.store), _MOST_PROPOSALS)
        for_waiting = best.cost.wait > _NO_WAIT and not shaken and (best.proven or turn % 2 == 1)
        effort = Effort(_HEATS[turn % len(_HEATS)], proposals, turn, for_waiting)
        return reslot(self._rack, current, effort, self._turns.aside(_SHARE_FOR_SLOTS))

    def _shake(self, turn: int) -> Route:
        """A slot that is used again ties the order, and the order ties the slots. Undo some."""
        route, rng = self._best.solution.route, np.random.default_rng(turn)
        loose = set(compress(route.ids, rng.random(len(route.ids)) < rng.choice(_LOOSE_SHARES)))
        with self._turns.take(last=False) as stopping:
            relaxed = self._ordering.relaxed(route, loose, stopping)
        return repaired(self._rack, relaxed)
