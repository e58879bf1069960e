"""The best schedule of a fleet that can be found in the time allowed, and a bound on any other."""

from typing import NamedTuple

from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.fleet.aims import aims_of
from etvsched.solvers.fleet.bounds import Bound, bound_of
from etvsched.solvers.fleet.exhaustive import MOST_JOBS, Exhaustion
from etvsched.solvers.fleet.incumbent import Incumbent
from etvsched.solvers.fleet.plan import TIE
from etvsched.solvers.fleet.starts import first_plan, plan_like
from etvsched.solvers.fleet.sweeps import Sweeper
from etvsched.solvers.fleet.tables import Tables
from etvsched.solvers.problem import formulate
from etvsched.solvers.stopping import Stopping

_FIRST_MOVES = 100.0  # per job, in the first round
_GROWTH = 4  # of the effort from round to round: most of the time goes to the last, slow cooling
_NODES_PER_MOVE = 4  # they take about as long
# Shares of the time: for the bound at most, for the objective in a round that also cuts waiting,
# and for giving a plan its motions if that is to be done after every round.
_BOUND_SHARE, _OBJECTIVE_SHARE, _CHEAP_SHARE = 0.3, 0.75, 0.01
_MOST_FOCUS = 5.0  # where a part of the day settles the objective, it gets the effort of the whole
_WORTHWHILE = 1e-3  # the share of the waiting that a round must save for another to follow
_PATIENT_MOVES = 1000  # per job: a shorter round that saves nothing says little


class Solution(NamedTuple):
    route: Route
    objective: float
    bound: Bound
    optimal: bool
    seconds: float


def solve(scenario: Scenario, stopping: Stopping, start: Route | None = None) -> Solution:
    """`start` is timed anew."""
    clock, problem = Deadline(stopping.seconds, stopping.event), formulate(scenario)
    plan = first_plan(problem, Tables.of(problem))
    best = Incumbent(scenario, plan.or_better(plan_like(start, scenario, plan)) if start else plan)
    bound = bound_of(problem, clock.part(_BOUND_SHARE))
    deadline = Deadline(clock.left - 1.5 * best.seconds_to_realise, stopping.event)
    rounds = _Rounds(best, bound.objective, stopping, deadline)
    rounds.run()
    best.realise()
    objective = best.score.objective
    optimal = bool(objective <= rounds.bound * (1 + 2 * TIE))
    bound = bound._replace(objective=objective if optimal else rounds.bound)
    return Solution(best.route, objective, bound, optimal, clock.elapsed)


class _Rounds:
    """Each seeks a better objective, its proof, and less waiting, harder than the last."""

    def __init__(
        self, best: Incumbent, bound: float, stopping: Stopping, deadline: Deadline
    ) -> None:
        self.bound = bound
        self._best, self._stopping, self._deadline = best, stopping, deadline
        problem, tables = best.plan.problem, best.plan.tables
        self._sweeper, self._focus = Sweeper(deadline), 1.0
        self._for_objective, *self._for_waiting = aims_of(problem)
        few = problem.size <= MOST_JOBS
        self._proof = Exhaustion(problem, tables, by_waiting=False) if few else None
        self._tie_break = Exhaustion(problem, tables, by_waiting=True) if few else None

    def run(self) -> None:
        moves = _FIRST_MOVES
        while not self._is_over():
            started = self._deadline.elapsed
            if not self._is_proven():
                self._lower_objective(moves)
            if self._is_over() or (not self._lower_waiting(moves) and self._is_proven()):
                return
            if self._best.seconds_to_realise < _CHEAP_SHARE * self._stopping.seconds:
                self._best.realise()
            room = self._deadline.left / max(self._deadline.elapsed - started, 1e-4)
            # With no room for two more rounds, the next one is to fill the time.
            moves *= _GROWTH if room > _GROWTH + _GROWTH**2 else max(2 * room, 0.02)

    def _lower_objective(self, moves: float) -> None:
        best, sweeper = self._best, self._sweeper
        share = _OBJECTIVE_SHARE if self._for_waiting else 1.0
        best.offer(sweeper.sweep(best.plan, self._for_objective, moves * self._focus, share))
        self._focus = 1 / max(sweeper.share_worked, 1 / _MOST_FOCUS)
        if self._proof and not self._is_proven() and self._exhaust(self._proof, moves):
            self.bound = best.plan.score.objective

    def _lower_waiting(self, moves: float) -> bool:
        """Returns whether another round may gain more."""
        best, before = self._best, self._best.plan.score.waiting
        if not self._for_waiting or not before:
            return False
        effort = moves if self._is_proven() else moves / 2
        best.offer(self._sweeper.sweep(best.plan, self._for_waiting[0], effort))
        patience = _PATIENT_MOVES
        if self._tie_break and self._is_proven():
            if self._exhaust(self._tie_break, moves):
                return False
            patience *= _GROWTH**2
        return moves < patience or best.plan.score.waiting < before * (1 - _WORTHWHILE)

    def _exhaust(self, exhaustion: Exhaustion, moves: float) -> bool:
        plan = self._best.plan
        nodes = _NODES_PER_MOVE * moves * plan.problem.size
        self._best.offer(exhaustion.search(plan.score, nodes, self._deadline))
        return exhaustion.finished

    def _is_proven(self) -> bool:
        return self._best.plan.score.objective <= self.bound * (1 + TIE)

    def _is_over(self) -> bool:
        best, stopping = self._best, self._stopping
        stopping.tell(best.plan.score.objective, min(self.bound, best.plan.score.objective))
        if stopping.close_enough(best.plan.score.objective, self.bound):
            best.realise()
        return stopping.close_enough(best.score.objective, self.bound) or self._deadline.passed
