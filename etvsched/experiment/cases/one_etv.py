"""A terminal with one ETV, whose tasks all have their slots."""

from dataclasses import replace

from etvsched.arrays import Ints
from etvsched.experiment.cases.one_route import OneRoute
from etvsched.experiment.store.record import Outcome
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.simulation.choice import PolicyChoice
from etvsched.solvers.sequencing.formulation import to_problem, to_schedule


class OneEtv(OneRoute):
    scenario: Scenario

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario.ids)
        self.scenario = scenario

    def formulate(self) -> SequencingProblem:
        return to_problem(self.scenario)

    def time(self, order: Ints) -> Outcome:
        schedule = to_schedule(self.scenario, self.problem, order.tolist())
        return Outcome(schedule.objective, _route_of(schedule))

    def replay(self, policy: PolicyChoice, notice: float) -> Outcome:
        from etvsched.simulation.policies import create_policy
        from etvsched.simulation.replay import replay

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
