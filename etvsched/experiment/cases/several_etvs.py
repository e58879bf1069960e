"""A terminal with two or more ETVs on its rail, whose tasks all have their slots."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from etvsched.arrays import Floats
from etvsched.experiment.cases.subject import Subject, held_to
from etvsched.experiment.store.record import EXACT, Outcome
from etvsched.model.checking.checker import check
from etvsched.model.proof import Overload, Proof
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.timing.given import complete
from etvsched.model.timing.steps import fleet_schedule
from etvsched.simulation.arrivals import FixedShift
from etvsched.simulation.choice import REPLAN, PolicyChoice
from etvsched.simulation.event_loop import replay
from etvsched.simulation.fleet_policies import create_policy
from etvsched.solvers.fleet import precompile
from etvsched.solvers.fleet.exhaustive import MOST_JOBS
from etvsched.solvers.fleet.incumbent import route_of
from etvsched.solvers.fleet.solve import solve
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.problem import formulate
from etvsched.solvers.random_keys.fleet import FleetKeys
from etvsched.solvers.stopping import Stopping


class SeveralEtvs(Subject):
    has_tasks = True
    scenario: Scenario

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @property
    def size(self) -> int:
        return len(self.scenario.tasks)

    def objective(self) -> FleetKeys:
        return _keys_of(self)

    def conclude(self, x: Floats, cost: float) -> Outcome:
        outcome = self._checked(route_of(self.scenario, self.objective().plan_of(x)))
        # Three or more may need longer to give way than the rule on pairs allows for.
        delayed = len(self.scenario.starts) > 2 and outcome.result > cost
        return outcome if delayed else held_to(cost, outcome)

    def warm_up(self, algorithms: Collection[str]) -> None:
        if EXACT in algorithms or REPLAN in algorithms:
            precompile.warm_annealing()
        if EXACT in algorithms:
            precompile.warm_bounds()
        if EXACT in algorithms and self.size <= MOST_JOBS:
            precompile.warm_exhaustion()

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        self.warm_up([EXACT])
        found = solve(self.scenario, stopping, start)
        bound, overloads = found.bound, [Overload(*window) for window in found.bound.overloads]
        proof = Proof(
            bound.objective, found.optimal, stopping.seconds, bound.least_tardiness, overloads
        )
        return Outcome(found.objective, found.route, found.seconds, proof=proof)

    def score(self, given: Route) -> Outcome:
        return self._checked(complete(self.scenario, given))

    def table_order(self) -> Outcome:
        order = legal_order(formulate(self.scenario), np.arange(self.size))
        return self.score(Route([self.scenario.ids[job] for job in order]))

    def replay(self, policy: PolicyChoice, notice: float) -> Outcome:
        played = replay(self.scenario, FixedShift(self.scenario, notice), create_policy(policy))
        outcome, seconds = self._checked(played.route), played.decision_seconds
        return Outcome(outcome.result, played.route, sum(seconds), slowest_decision=max(seconds))

    def _checked(self, route: Route) -> Outcome:
        schedule = fleet_schedule(self.scenario, route)
        check(self.scenario, schedule)
        return Outcome(schedule.objective, route)


# Trials come case by case: keep the tables of the last subject only.
@lru_cache(maxsize=1)
def _keys_of(subject: SeveralEtvs) -> FleetKeys:
    keys = FleetKeys(formulate(subject.scenario))
    keys.plan_of(np.zeros(subject.size))  # compiles it before any worker is forked
    return keys
