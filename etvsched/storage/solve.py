"""Slots and order in turn: the best order for the slots, then better slots for that order."""

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple, Protocol

from etvsched.sequencing.bounds.overload import Window
from etvsched.sequencing.deadline import Deadline
from etvsched.sequencing.stopping import Stopping
from etvsched.storage.first_choice import with_favourites
from etvsched.storage.local_search.reslot import Effort, reslot
from etvsched.storage.merit import TIE, Candidate
from etvsched.storage.proofs import branching, placements
from etvsched.storage.proofs.bound import Bound
from etvsched.storage.rack import Rack
from etvsched.terminal.route import Route

# An order gets this share of the time limit at first, and more each time that it uses it up.
_FIRST_SHARE, _LONGEST_FIRST_TURN, _GROWTH = 0.03, 1.0, 1.4
_SHARE_FOR_A_BOUND, _SHARE_FOR_SLOTS = 0.25, 0.5  # of the time that is left, at most
_PROPOSALS_PER_STAY, _MOST_PROPOSALS = 1500, 2_000_000
_HEATS = (4.0, 2.0, 0.5)  # s, taken in turn
_PATIENCE = len(_HEATS)  # turns that gain no waiting, once the objective is proven
_NODES_PER_TURN, _NODES_FOR_WAITING = 10_000, 5000
_PLACEMENTS_PER_TURN = 50
_PROVEN = 1e-5  # s; a programme's bound is no sharper


class Sequencer(Protocol):
    """Whatever schedules tasks that have their slots: for one ETV, or for a fleet."""

    def time(self, route: Route) -> Candidate:
        """As it stands."""

    def improve(self, route: Route, stopping: Stopping) -> tuple[Candidate, float]:
        """With its slots and its order on each, and a bound that holds for those."""


class Answer(NamedTuple):
    best: Candidate
    lower_bound: float
    optimal: bool
    least_lateness: float
    overloads: list[Window]
    seconds: float


def solve(rack: Rack, sequencer: Sequencer, stopping: Stopping, start: Route) -> Answer:
    """Search until the best is proven and its waiting has stopped falling, or `stopping` says."""
    search = _Search(rack, sequencer, stopping, start)
    search.run()
    bound, best = search.bound, search.best
    lower = best.merit.objective if search.proven else search.lower_bound
    return Answer(best, lower, search.proven, bound.lateness, bound.overloads, search.clock.elapsed)


class _Search:
    best: Candidate

    def __init__(self, rack: Rack, sequencer: Sequencer, stopping: Stopping, start: Route) -> None:
        self._rack, self._sequencer, self._stopping = rack, sequencer, stopping
        self.clock = Deadline(stopping.seconds, stopping.event)
        self._turn_seconds = min(_FIRST_SHARE * stopping.seconds, _LONGEST_FIRST_TURN)
        self._overhead = 0.0  # what a turn takes beyond the time that it is given
        self._shortest_turn = math.inf
        self._exhaustive_bound = 0.0
        self.bound = Bound(rack)
        self.best = self._improve(start)[0]

    @property
    def lower_bound(self) -> float:
        return min(max(self.bound.objective, self._exhaustive_bound), self.best.merit.objective)

    @property
    def proven(self) -> bool:
        return self.best.merit.objective - self.lower_bound <= _PROVEN

    def run(self) -> None:
        exhaustive, current, fruitless = self._exhaust(), self._guided_start(), 0
        for turn in count():
            self._stopping.tell(self.best.merit.objective, self.lower_bound)
            if self._must_stop or (self.proven and (fruitless >= _PATIENCE or not self._waits)):
                break
            before = self.best
            current = self._offer(self._improve(self._reslot(current, turn))[0])
            if not self.proven:
                moment = self.bound.last_rush(self.best.schedule)
                self.bound.count_work_from(moment, self._deadline(_SHARE_FOR_A_BOUND))
            if not self.proven:
                next(exhaustive, None)
            fruitless = fruitless + 1 if self.best is before else 0
            if self._waits or fruitless % 2 == 0:  # else one step may lead uphill
                current = self.best
        if self.proven and self._waits and self._can_branch and not self._must_stop:
            self._branch(branching.Branching(self._rack, self.best.merit, True))

    @property
    def _must_stop(self) -> bool:
        close = self._stopping.close_enough(self.best.merit.objective, self.lower_bound)
        return close or self.clock.passed or not self._spare_seconds

    @property
    def _waits(self) -> bool:
        return self.best.merit.wait > TIE

    @property
    def _can_branch(self) -> bool:
        return self._rack.scenario.fleet is None and self._rack.size <= branching.MOST_TASKS

    def _guided_start(self) -> Candidate:
        """Without releases, the slots that the bound assumes are nearly the best."""
        if not (self._must_stop or self.proven or self._rack.release.any()):
            favourites = self.bound.count_work_from(0.0, self._deadline(_SHARE_FOR_A_BOUND))
            if favourites is not None and not self._must_stop:
                self._offer(self._improve(with_favourites(self._rack, favourites))[0])
        return self.best

    def _reslot(self, current: Candidate, turn: int) -> Route:
        proposals = min(_PROPOSALS_PER_STAY * len(self._rack.store), _MOST_PROPOSALS)
        for_waiting = self._waits and (self.proven or turn % 2 == 1)
        effort = Effort(_HEATS[turn % len(_HEATS)], proposals, turn, for_waiting)
        return reslot(self._rack, current.schedule, effort, self._deadline(_SHARE_FOR_SLOTS))

    def _improve(self, route: Route) -> tuple[Candidate, float]:
        began, seconds = self.clock.elapsed, max(self.clock.left - self._overhead, 0.0)
        if seconds > 2 * (self._turn_seconds + self._overhead):  # or no other turn would fit
            seconds = self._turn_seconds
        found = self._sequencer.improve(route, Stopping(seconds, self._stopping.event))
        took = self.clock.elapsed - began
        self._shortest_turn = min(self._shortest_turn, took)
        if (over := took - seconds) >= 0:
            self._overhead = over
            self._turn_seconds = max(_GROWTH * self._turn_seconds, over)
        return found

    @property
    def _spare_seconds(self) -> float:
        """What is left beyond one more turn for the order."""
        return max(self.clock.left - self._shortest_turn, 0.0)

    def _deadline(self, share: float) -> Deadline:
        return Deadline(share * self._spare_seconds, self._stopping.event)

    def _exhaust(self) -> Iterator[None]:
        """A search that leaves nothing out, if the case is small enough: a part at each step."""
        if self._can_branch:
            search = branching.Branching(self._rack, self.best.merit, False)
            while not self._branch(search):
                yield
            self._exhaustive_bound = self.best.merit.objective
        elif placements.are_few(self._rack):
            least = math.inf
            for number, route in enumerate(placements.placements(self._rack), 1):
                if route is not None:
                    candidate, bound = self._improve(route)
                    least = min(least, bound)
                    self._offer(candidate)
                if number % _PLACEMENTS_PER_TURN == 0 or self._must_stop or self.proven:
                    yield
            self._exhaustive_bound = least

    def _branch(self, search: branching.Branching) -> bool:
        """Go on for a turn. Returns whether the search has ended."""
        most = _NODES_FOR_WAITING if self.proven else _NODES_PER_TURN
        search.to_beat, steps = self.best.merit, 0
        for steps, route in enumerate(islice(search.steps, most), 1):  # noqa: B007
            if route is not None:
                self._offer(self._sequencer.time(route))
            if self.clock.passed:
                return False
        return steps < most

    def _offer(self, candidate: Candidate) -> Candidate:
        if candidate.merit.beats(self.best.merit):
            self.best = candidate
        return candidate
