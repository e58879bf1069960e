"""The subproblem that is left once the slots are fixed: the order, the gates and the ETVs."""

from collections.abc import Container
from dataclasses import dataclass, replace

from etvsched.model.placed import with_slots
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.solvers.incumbent import Result
from etvsched.solvers.interface import OrderSolver
from etvsched.solvers.sequencing.solver import SequencingSolver
from etvsched.solvers.stopping import Stopping


@dataclass(frozen=True)
class OrderSubproblem:
    """Hands the tasks to the order solver, in a route's slots and in its order on each slot."""

    scenario: Scenario
    order_solver: type[OrderSolver]

    @property
    def is_sequencing(self) -> bool:
        """Whether it is one ETV under no rule but releases, due times and precedence.

        Only then may the slot search time a route by itself, as its branch and bound does.
        """
        return self.order_solver is SequencingSolver

    def solver(self, route: Route, exempt: Container[str] = ()) -> OrderSolver:
        """The `exempt` tasks need not wait for their slots, which makes it a relaxation."""
        return self.order_solver(with_slots(self.scenario, route, exempt))

    def time(self, route: Route) -> Schedule:
        """The schedule of the route in its own order."""
        return with_slots_listed(self.solver(route).complete(route))

    def solve(self, route: Route, stopping: Stopping) -> Result[Schedule]:
        """The best order that is found, and a bound that holds for these slots."""
        start = route if route.etvs or not self.scenario.fleet else None  # else it is a poor one
        found = self.solver(route).solve(stopping, start)
        return replace(found, solution=with_slots_listed(found.solution))


def with_slots_listed(schedule: Schedule) -> Schedule:
    """An order solver's schedule, with the slots in its route, as a scenario with stock needs."""
    slots = [step.task.slot for step in schedule.steps]
    return replace(schedule, route=replace(schedule.route, slots=slots))
