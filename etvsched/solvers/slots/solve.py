"""The slot search: an iterated local search that alternates between the order and the slots.

It starts from a route that has a slot for every task (`construction`). Each iteration then

1. perturbs the best schedule, if the last iteration gained nothing;
2. keeps the order and anneals the slots (`local_search`);
3. keeps those slots and lets the order solver improve the order (`subproblem`);
4. raises the lower bound by a linear program, and continues an exact search if the case is small
   (`proofs`).

It ends at the time limit, or once the objective is proven and the wait has stopped falling.
"""

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.outages import StrandedError
from etvsched.model.proof import Proof
from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.incumbent import Incumbent, Result
from etvsched.solvers.interface import cost_of
from etvsched.solvers.slots.construction import repaired, with_preferred
from etvsched.solvers.slots.local_search.reassign import reassign_slots
from etvsched.solvers.slots.problem import SlotProblem
from etvsched.solvers.slots.proofs import placements
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.branch_and_bound import MOST_TASKS, BranchAndBound
from etvsched.solvers.slots.subproblem import OrderSubproblem
from etvsched.solvers.slots.time_budget import TimeBudget
from etvsched.solvers.stopping import Stopping

_BOUND_SHARE, _ANNEALING_SHARE = 0.25, 0.4  # of the time that is left, at most
_NODES, _PLACEMENTS = 5000, 50  # of the exact search, in one iteration
_MOST_STALLED = 3  # iterations that gain nothing, once the objective is proven
_LEAST_GAIN = 0.003  # the share of the wait that counts as a gain: a second in five minutes
_EXEMPT_SHARES = (0.1, 0.3, 1.0)  # of the tasks, in a perturbation; one is drawn
_PRECISION, _NO_WAIT = 1e-5, 1e-6  # s; a linear program's bound is no sharper than the first


class _Placement(NamedTuple):
    """What is known of one placement. They sort by their bounds."""

    bound: float  # s, on the objective of every schedule with this placement
    number: int  # breaks ties
    route: Route  # the best one so far


class SlotSearch:
    """One run of the search. Making it starts the clock, and improves the order of `start`."""

    def __init__(
        self, problem: SlotProblem, subproblem: OrderSubproblem, stopping: Stopping, start: Route
    ) -> None:
        self._problem, self._subproblem = problem, subproblem
        self._budget, self._bound = TimeBudget(stopping, problem.size), Bound(problem)
        with self._budget.for_order() as limit:
            first = subproblem.solve(start, limit).solution
        self._best = Incumbent(first, cost_of(first), stopping, _PRECISION)
        self._best.raise_bound(self._bound.objective)

    def run(self, other_start: Route | None) -> Result[Schedule]:
        """On a day with release times, `other_start` is tried too if a task is late."""
        best, bound, stalled = self._best, self._bound, 0
        if self._unproven:
            self._try_another_start(other_start)
        exact_search = self._exact_search()
        for iteration in count():
            if self._must_stop or (best.proven and (stalled >= _MOST_STALLED or not self._waits)):
                break
            to_beat = best.cost._replace(wait=best.cost.wait * (1 - _LEAST_GAIN))
            perturbed = stalled > 0 and not best.proven
            current = self._perturb(iteration) if perturbed else best.solution
            if not self._must_stop:
                for_wait = self._waits and not perturbed and (best.proven or iteration % 2 == 1)
                deadline = self._budget.share(_ANNEALING_SHARE)
                self._reorder(reassign_slots(self._problem, current, iteration, for_wait, deadline))
            if not best.proven:
                self._raise_bound(bound.last_busy_period(best.solution))
            if self._unproven:
                next(exact_search, None)
            stalled = 0 if best.cost.beats(to_beat) else stalled + 1
        if best.proven and self._waits and not self._must_stop:
            next(self._branch_and_bound(self._problem.start_time, for_wait=True), None)
        return best.result(self._budget.clock.elapsed, bound.tardiness, bound.overloads)

    @property
    def _must_stop(self) -> bool:
        return self._best.within_gap or self._budget.is_spent

    @property
    def _unproven(self) -> bool:
        """Whether a proof is lacking, and may still be sought."""
        return not (self._best.proven or self._must_stop)

    @property
    def _waits(self) -> bool:
        return self._best.cost.wait > _NO_WAIT

    def _try_another_start(self, other_start: Route | None) -> None:
        problem = self._problem
        if problem.release.max() <= problem.start_time:  # the relaxation's slots are nearly optimal
            preferred = self._raise_bound(problem.start_time)
            if preferred is not None and not self._must_stop:
                self._reorder(with_preferred(problem, preferred))
        elif self._best.solution.late_tasks and other_start:  # room may be short
            self._reorder(other_start)

    def _raise_bound(self, moment: float) -> Ints | None:
        preferred = self._bound.count_work_from(moment, self._budget.share(_BOUND_SHARE))
        self._best.raise_bound(self._bound.objective)
        return preferred

    def _reorder(self, route: Route) -> Result[Schedule]:
        try:
            with self._budget.for_order() as limit:
                found = self._subproblem.solve(route, limit)
        except StrandedError:  # no order was found for these slots, which proves nothing of them
            return Result(self._best.solution, math.inf, Proof(), 0.0)
        self._best.offer(found.solution, cost_of(found.solution))
        return found

    def _perturb(self, seed: int) -> Schedule:
        """Find an order in which random tasks need not wait for their slots, and repair it.

        A reused slot constrains the order, and the order the slots: neither can change far alone.
        """
        route, rng = self._best.solution.route, np.random.default_rng(seed)
        exempt = set(compress(route.ids, rng.random(len(route.ids)) < rng.choice(_EXEMPT_SHARES)))
        relaxed = self._best.solution
        with suppress(StrandedError), self._budget.for_order(may_be_last=False) as limit:
            relaxed = self._subproblem.solver(route, exempt).solve(limit, route).solution
        return self._reorder(repaired(self._problem, relaxed)).solution

    def _exact_search(self) -> Iterator[None]:
        """Branch and bound, or else each placement in turn. It pauses after an iteration's work."""
        problem, best = self._problem, self._best
        # The last busy period alone is often proof enough, and far quicker than the whole day.
        moments = {problem.start_time, self._bound.last_busy_period(best.solution)}
        for moment in sorted(moments, reverse=True):
            if not best.proven:
                yield from self._branch_and_bound(moment)
        if not best.proven and placements.are_few(problem):
            yield from self._each_placement()

    def _each_placement(self) -> Iterator[None]:
        """Solve each placement once, and then the one with the least bound in each iteration.

        A call that ran out of time leaves a weak bound, which a later and longer one can raise.
        """
        solved: list[_Placement] = []  # a heap
        for number, route in enumerate(placements.placements(self._problem), 1):
            if number % _PLACEMENTS == 0 or self._budget.clock.passed or self._best.proven:
                yield
            if route is not None:
                heapq.heappush(solved, self._solve_placement(_Placement(0.0, number, route)))
        while solved:
            self._best.raise_bound(solved[0].bound)
            yield
            heapq.heapreplace(solved, self._solve_placement(solved[0]))

    def _solve_placement(self, known: _Placement) -> _Placement:
        found = self._reorder(known.route)
        route = found.solution.route if math.isfinite(found.objective) else known.route
        return known._replace(bound=max(known.bound, found.proof.lower_bound), route=route)

    def _branch_and_bound(self, moment: float, for_wait: bool = False) -> Iterator[None]:
        """Search the tasks from `moment` on, if they are few and it knows all their rules."""
        best, bound = self._best, self._bound
        if not self._subproblem.is_sequencing or (bound.earliest >= moment).sum() > MOST_TASKS:
            return
        search = BranchAndBound(self._problem, bound, best.cost, moment, for_wait)
        for node, route in enumerate(search.nodes, 1):
            if route is not None:
                schedule = self._subproblem.time(route)
                best.offer(schedule, cost_of(schedule))
            if node % _NODES == 0 or self._budget.clock.passed:
                yield
                search.upper_bound = min(search.upper_bound, best.cost)
        # Nothing in the tree beats this, and leaving out the earlier tasks is a relaxation.
        best.raise_bound(search.upper_bound.objective)
