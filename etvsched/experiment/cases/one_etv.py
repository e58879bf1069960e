"""A terminal with one ETV, whose tasks all have their slots."""

from dataclasses import replace

from etvsched.arrays import Ints
from etvsched.dispatch.choice import PolicyChoice
from etvsched.experiment.cases.one_route import OneRoute
from etvsched.experiment.store.record import Outcome
from etvsched.sequencing.problem import Problem
from etvsched.terminal.formulation import to_problem, to_schedule
from etvsched.terminal.route import Route
from etvsched.terminal.scenario import Scenario
from etvsched.terminal.schedule import Schedule


class OneEtv(OneRoute):
    scenario: Scenario

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario.ids)
        self.scenario = scenario

    def formulate(self) -> Problem:
        return to_problem(self.scenario)

    def time(self, order: Ints) -> Outcome:
        schedule = to_schedule(self.scenario, self.problem, order.tolist())
        return Outcome(schedule.objective, _route_of(schedule))

    def replay(self, policy: PolicyChoice, notice: float) -> Outcome:
        from etvsched.dispatch.policies import create_policy
        from etvsched.dispatch.replay import replay

        played = replay(self.scenario, create_policy(policy), notice)
        departures = [step.start for step in played.schedule.steps]
        return Outcome(
            played.schedule.objective,
            replace(_route_of(played.schedule), departures=departures),
            seconds=sum(played.decision_seconds),
            slowest_decision=max(played.decision_seconds),
        )


def _route_of(schedule: Schedule) -> Route:
    return Route(schedule.route, [step.gate for step in schedule.steps])
