"""The subproblem that is left once the slots are fixed: the order of the tasks."""

from collections.abc import Container
from dataclasses import dataclass, replace

from etvsched.model.placed import with_slots
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.solvers.interface import OrderSolver
from etvsched.solvers.stopping import Stopping


@dataclass(frozen=True)
class Ordering:
    """Each method keeps a route's slots, and the order of its tasks on each slot."""

    scenario: Scenario
    order_solver: type[OrderSolver]

    def solver(self, route: Route) -> OrderSolver:
        return self.order_solver(with_slots(self.scenario, route))

    def time(self, route: Route) -> Schedule:
        """The route as it stands."""
        return with_slots_listed(self.solver(route).complete(route))

    def improve(self, route: Route, stopping: Stopping) -> tuple[Schedule, float]:
        """The best schedule that is found, and a lower bound that holds for these slots."""
        has_etvs = self.scenario.fleet is None or route.etvs
        found = self.solver(route).solve(stopping, route if has_etvs else None)
        return with_slots_listed(found.solution), found.proof.lower_bound

    def relaxed(self, route: Route, loose: Container[str], stopping: Stopping) -> Route:
        """The best order if the `loose` stores did not have to wait for their slots."""
        solver = self.order_solver(with_slots(self.scenario, route, loose))
        return with_slots_listed(solver.solve(stopping, route).solution).route


def with_slots_listed(schedule: Schedule) -> Schedule:
    """An order solver's schedule, with the slots in its route, as a scenario with stock needs."""
    slots = [step.task.slot for step in schedule.steps]
    return replace(schedule, route=replace(schedule.route, slots=slots))
