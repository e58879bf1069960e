"""The best plan so far, and the best schedule with real motions that has come of such plans."""

import time

from etvsched.model.checking.checker import check
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.timing.steps import fleet_schedule
from etvsched.model.timing.timer import time_operations
from etvsched.solvers.fleet.plan import Plan, Score
from etvsched.solvers.problem import way_of


class Incumbent:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._scenario = scenario
        self.plan = self._realised = plan
        started = time.perf_counter()
        self.route = route_of(scenario, plan)
        self.score = checked_score(scenario, self.route)
        self.seconds_to_realise = time.perf_counter() - started

    def offer(self, plan: Plan | None) -> None:
        self.plan = self.plan.or_better(plan)

    def realise(self) -> None:
        """Bring `route` and `score` up to the plan, unless its motions make it the worse one."""
        if self.plan is not self._realised:
            self._realised, route = self.plan, route_of(self._scenario, self.plan)
            score = checked_score(self._scenario, route)
            if score.beats(self.score):
                self.route, self.score = route, score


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
    return Score(schedule.objective, released * sum(step.wait for step in schedule.steps))
