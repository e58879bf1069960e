"""The best schedule of a fleet that can be found in the time allowed, and a bound on any other."""

import time
from typing import NamedTuple

import numpy as np

from etvsched.fleet.motion.checker import check
from etvsched.fleet.problem import formulate, way_of
from etvsched.fleet.schedule import fleet_schedule
from etvsched.fleet.search.aims import Aim, aims_of
from etvsched.fleet.search.bounds import Bound, bound_of
from etvsched.fleet.search.exhaustive import MOST_JOBS, Exhaustion
from etvsched.fleet.search.plan import TIE, Plan, Score, plan_by_order
from etvsched.fleet.search.starts import first_plan, nearest_allowed, zones
from etvsched.fleet.search.sweeps import Sweeper
from etvsched.fleet.search.tables import Tables
from etvsched.fleet.timer import time_operations
from etvsched.sequencing.deadline import Deadline
from etvsched.sequencing.stopping import Stopping
from etvsched.terminal.route import Route
from etvsched.terminal.scenario import Scenario

_FIRST_MOVES = 100  # per job, in the first round
_GROWTH = 4  # of the effort from round to round: most of the time goes to the last, slow cooling
_NODES_PER_MOVE = 4  # they take about as long
_BOUND_SHARE = 0.3  # of the time, at most
_LEAST_SHARE = 0.2
_WORTHWHILE = 1e-3  # the share of the waiting that a round must save for another to follow
_PATIENT_MOVES = 1000  # per job: a shorter round that saves nothing says little


class Solution(NamedTuple):
    route: Route
    objective: float
    bound: Bound
    optimal: bool
    seconds: float


def route_of(scenario: Scenario, plan: Plan) -> Route:
    """The plan with its motions, by the plain timer. With three ETVs or more it may take longer."""
    loads = plan.log[plan.steps[:, 0]]
    choices = loads["etv"].tolist(), plan.problem.modes["gate"][loads["mode"]].tolist()
    ways = [way_of(scenario, *choice) for choice in zip(scenario.tasks, *choices, strict=True)]
    return time_operations(scenario, ways, plan.jobs.tolist())


def checked_score(scenario: Scenario, route: Route) -> Score:
    schedule = fleet_schedule(scenario, route)
    check(scenario, schedule)
    released = any(task.release for task in scenario.tasks)
    return Score(schedule.objective, released * sum(step.cargo_wait for step in schedule.steps))


def solve(scenario: Scenario, stopping: Stopping, start: Route | None = None) -> Solution:
    """Of `start`, only the order and any ETVs are used."""
    return _Solver(scenario, stopping).run(start)


class _Solver:
    def __init__(self, scenario: Scenario, stopping: Stopping) -> None:
        self._scenario, self._stopping = scenario, stopping
        self._whole = Deadline(stopping.seconds, stopping.event)
        self._problem = formulate(scenario)
        self._tables = Tables.of(self._problem)
        self._plan = first_plan(self._problem, self._tables)
        self._real: tuple[Score, Route] | None = None  # the best that was timed in full
        self._timed_plan: Plan | None = None

    def run(self, start: Route | None) -> Solution:
        if start:
            self._plan = self._plan.or_better(self._plan_from(start))
        timing = self._realise()
        bounding = Deadline(_BOUND_SHARE * self._whole.left, self._stopping.event)
        self._bound = bound_of(self._problem, bounding)
        # Timing the last plan takes as long as the first, and storing it about as long again.
        self._deadline = Deadline(self._whole.left - 1.5 * timing, self._stopping.event)
        self._search()
        self._realise()
        assert self._real
        score, route = self._real
        optimal = bool(score.objective <= self._bound.objective * (1 + 2 * TIE))
        bound = self._bound._replace(objective=score.objective) if optimal else self._bound
        return Solution(route, score.objective, bound, optimal, self._whole.elapsed)

    def _search(self) -> None:
        problem, sweeper, moves = self._problem, Sweeper(self._deadline), float(_FIRST_MOVES)
        for_objective, *for_waiting = aims_of(problem)
        few = problem.size <= MOST_JOBS
        proof = Exhaustion(problem, self._tables, by_waiting=False) if few else None
        tie_break = Exhaustion(problem, self._tables, by_waiting=True) if few else None
        share = 1.0  # of the day that bears on the objective; it gets the whole day's effort
        while not self._is_over():
            started, before = self._deadline.elapsed, self._plan.score
            if not self._is_proven():
                self._sweep(sweeper, for_objective, moves / share)
                share = min(max(sweeper.share_worked, _LEAST_SHARE), 1.0)
            if proof and not self._is_proven() and self._exhaust(proof, moves):
                self._bound = self._bound._replace(objective=self._plan.score.objective)
            for aim in for_waiting:
                self._sweep(sweeper, aim, moves / (1 if self._is_proven() else 2))
            if self._is_proven():
                stalled = self._plan.score.waiting >= before.waiting * (1 - _WORTHWHILE)
                if not for_waiting or (tie_break and self._exhaust(tie_break, moves)):
                    return
                if stalled and moves >= _PATIENT_MOVES * (1 + 10 * few):
                    return
            moves *= self._growth(self._deadline.elapsed - started)

    def _growth(self, seconds: float) -> float:
        """A round that is cut short is lost, so the last one is stretched to fit the time left."""
        room = self._deadline.left / max(seconds, 1e-4)
        return _GROWTH if room > _GROWTH + _GROWTH**2 else max(0.9 * room, 0.02)

    def _sweep(self, sweeper: Sweeper, aim: Aim, moves: float) -> None:
        if not self._is_over():
            self._plan = self._plan.or_better(sweeper.sweep(self._plan, aim, moves))

    def _exhaust(self, exhaustion: Exhaustion, moves: float) -> bool:
        nodes = _NODES_PER_MOVE * moves * self._problem.size
        self._plan = self._plan.or_better(
            exhaustion.search(self._plan.score, nodes, self._deadline)
        )
        return exhaustion.finished

    def _is_proven(self) -> bool:
        return self._plan.score.objective <= self._bound.objective * (1 + TIE)

    def _is_over(self) -> bool:
        objective, bound = self._plan.score.objective, self._bound.objective
        self._stopping.tell(objective, min(bound, objective))
        if self._stopping.close_enough(objective, bound):
            self._realise()
            assert self._real
            if self._stopping.close_enough(self._real[0].objective, bound):
                return True
        return self._deadline.passed

    def _realise(self) -> float:
        """Time and check the present plan. Returns the seconds that this took."""
        started = time.perf_counter()
        if self._plan is not self._timed_plan:
            self._timed_plan, route = self._plan, route_of(self._scenario, self._plan)
            score = checked_score(self._scenario, route)
            if self._real is None or score.beats(self._real[0]):
                self._real = score, route
        return time.perf_counter() - started

    def _plan_from(self, start: Route) -> Plan:
        order = np.array([self._scenario.index_of[task_id] for task_id in start.ids])
        etvs = zones(self._problem)
        if start.etvs:
            etvs[order] = nearest_allowed(self._problem)[order, np.array(start.etvs) - 1]
        return plan_by_order(self._problem, self._tables, order, etvs)
