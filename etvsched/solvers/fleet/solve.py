"""The best schedule of a fleet that can be found in the time allowed, and a bound on any other.

The search works on plans, in rounds of growing effort. Each round anneals the day for the
objective, lets branch and bound try for a proof if the jobs are few, and then anneals for less
waiting. Only now and then is the best plan handed to the timer, which is far slower.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from etvsched.model.outages import StrandedError
from etvsched.model.schedule import Schedule
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.fleet.branch_and_bound import MOST_JOBS, BranchAndBound
from etvsched.solvers.fleet.goals import goals_of
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.fleet.rolling import RollingAnnealer
from etvsched.solvers.incumbent import Cost, Incumbent, Result
from etvsched.solvers.interface import cost_of
from etvsched.solvers.stopping import Stopping

_FIRST_MOVES = 100.0  # per job, in the first round
_GROWTH = 4  # of the effort from round to round: most of the time goes to the last, slow cooling
_NODES_PER_MOVE = 4  # of branch and bound: they take about as long as one move
# Shares of the time: for the bound at most, for the objective in a round that also cuts waiting,
# and for the timer if it is to run after every round.
_BOUND_SHARE, _OBJECTIVE_SHARE, _TIMER_SHARE = 0.3, 0.75, 0.01
_MOST_FOCUS = (
    5.0  # windows that cannot gain are skipped; the rest get up to so many times the moves
)
_WORTHWHILE = 1e-3  # the share of the wait that a round must save for another to follow
_MOVES_BEFORE_GIVING_UP = 1000  # per job: a shorter round that gains nothing says little


def solve(
    first: Plan,
    timer: Callable[[Plan], Schedule],
    stopping: Stopping,
    clock: Deadline,
    known_bound: float = 0.0,
) -> Result[Schedule]:
    """Improve on a first plan until `clock` runs out, or `stopping` says so."""
    search = _Search(first, timer, stopping)
    bound = bound_of(first.problem, clock.part(_BOUND_SHARE))
    search.raise_bound(max(bound.lower_bound, known_bound))
    search.run(Deadline(clock.left - 1.5 * search.timer_seconds, stopping.event))
    result = search.schedules.result(clock.elapsed, bound.least_tardiness, bound.overloads)
    if isinstance(result.solution, StrandedError):
        raise result.solution
    return Result(result.solution, result.objective, result.proof, result.seconds)


class _Search:
    """With three ETVs or more a schedule can end later than its plan, so both bests are kept."""

    def __init__(self, first: Plan, timer: Callable[[Plan], Schedule], stopping: Stopping) -> None:
        self._timer, self._last_timed, self._seconds = timer, first, stopping.seconds
        started, schedule_and_cost = time.perf_counter(), self._time(first)
        self.timer_seconds = time.perf_counter() - started
        self.plans = Incumbent(first, first.cost, stopping)
        self.schedules = Incumbent(*schedule_and_cost, replace(stopping, on_progress=None))
        self._annealer, self._focus = RollingAnnealer(), 1.0
        self._for_objective, *self._for_wait = goals_of(first.problem)
        few = first.problem.size <= MOST_JOBS
        self._prover = BranchAndBound(first.problem, first.data, by_wait=False) if few else None
        self._tie_breaker = BranchAndBound(first.problem, first.data, by_wait=True) if few else None

    def raise_bound(self, bound: float) -> None:
        self.plans.raise_bound(bound)
        self.schedules.raise_bound(bound)

    def run(self, deadline: Deadline) -> None:
        self._annealer.deadline, moves = deadline, _FIRST_MOVES
        while not self._must_stop():
            started = deadline.elapsed
            if not self.plans.proven:
                self._lower_objective(moves)
            if self._must_stop() or (not self._lower_wait(moves) and self.plans.proven):
                break
            if self.timer_seconds < _TIMER_SHARE * self._seconds:
                self._time_best_plan()
            rounds_left = deadline.left / max(deadline.elapsed - started, 1e-4)  # like the last
            # With no room for two more rounds, the next one is to fill the time. It asks for twice
            # what fits, since the annealer then cools by the clock and ends at the deadline.
            moves *= _GROWTH if rounds_left > _GROWTH + _GROWTH**2 else max(2 * rounds_left, 0.02)
        self._time_best_plan()

    def _lower_objective(self, moves: float) -> None:
        annealer, share = self._annealer, _OBJECTIVE_SHARE if self._for_wait else 1.0
        best = self.plans.solution
        self._offer(annealer.improve(best, self._for_objective, moves * self._focus, share))
        self._focus = 1 / max(annealer.share_annealed, 1 / _MOST_FOCUS)
        if self._prover and not self.plans.proven and self._branch(self._prover, moves):
            self.raise_bound(self.plans.cost.objective)

    def _lower_wait(self, moves: float) -> bool:
        """Returns whether another round may gain more."""
        plans, before = self.plans, self.plans.cost.wait
        if not self._for_wait or not before:
            return False
        effort = moves if plans.proven else moves / 2
        self._offer(self._annealer.improve(plans.solution, self._for_wait[0], effort))
        enough = _MOVES_BEFORE_GIVING_UP
        if self._tie_breaker and plans.proven:
            if self._branch(self._tie_breaker, moves):
                return False
            enough *= _GROWTH**2
        return moves < enough or plans.cost.wait < before * (1 - _WORTHWHILE)

    def _branch(self, tree: BranchAndBound, moves: float) -> bool:
        """Go on through the tree for about the time of a round. Returns whether it is done."""
        nodes = _NODES_PER_MOVE * moves * self.plans.solution.problem.size
        self._offer(tree.search(self.plans.cost, nodes, self._annealer.deadline))
        return tree.finished

    def _offer(self, plan: Plan | None) -> None:
        if plan:
            self.plans.offer(plan, plan.cost)

    def _time_best_plan(self) -> None:
        if self.plans.solution is not self._last_timed:
            self._last_timed = self.plans.solution
            self.schedules.offer(*self._time(self._last_timed))

    def _time(self, plan: Plan) -> tuple[Schedule | StrandedError, Cost]:
        """A plan that strands a task may yet be mended, so the error waits until the end."""
        try:
            schedule = self._timer(plan)
        except StrandedError as error:
            return error, Cost(math.inf)
        return schedule, cost_of(schedule)

    def _must_stop(self) -> bool:
        if self.plans.within_gap:
            self._time_best_plan()
        return self.schedules.within_gap or self._annealer.deadline.passed
