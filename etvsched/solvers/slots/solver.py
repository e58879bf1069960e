"""The solver for a terminal with stock: it chooses slots, and another one orders the tasks."""

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from etvsched.arrays import Floats
from etvsched.compiled.parallel_compile import WarmUp
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.solvers.incumbent import Result
from etvsched.solvers.interface import OrderSolver, Solver
from etvsched.solvers.slots import precompile
from etvsched.solvers.slots.completion import complete_slots
from etvsched.solvers.slots.construction import construct, in_release_order
from etvsched.solvers.slots.problem import SlotProblem
from etvsched.solvers.slots.proofs.placements import is_settled
from etvsched.solvers.slots.solve import SlotSearch
from etvsched.solvers.slots.subproblem import OrderSubproblem, with_slots_listed
from etvsched.solvers.stopping import Stopping

if TYPE_CHECKING:
    from etvsched.swarm.landscape import Objective

_ORDER_SHARE = 0.15  # of the time: about what the longest call of the order solver gets


class SlotSolver(Solver):
    """It supports stock, and all that its `order_solver` supports (docs/solver.md)."""

    supports = frozenset({"stock"})

    def __init__(self, scenario: Scenario, order_solver: type[OrderSolver]) -> None:
        """Raises InputError if the loads cannot all find room."""
        super().__init__(scenario)
        self.problem = SlotProblem(scenario)
        self._subproblem = OrderSubproblem(scenario, order_solver)
        self._nearest_slots = in_release_order(self.problem)

    @property
    def chooses_slots(self) -> bool:
        return not is_settled(self.problem)

    @cached_property
    def in_nearest_slots(self) -> OrderSolver:
        """The order solver with each store in the nearest free slot. The swarms search this."""
        return self._subproblem.solver(self._nearest_slots)

    def solve(self, stopping: Stopping, start: Route | None = None) -> Result[Schedule]:
        if self.chooses_slots:
            first = complete_slots(self.problem, start) if start else self._nearest_slots
            search = SlotSearch(self.problem, self._subproblem, stopping, first)
            return search.run(self._nearest_slots if start else None)
        found = self.in_nearest_slots.solve(stopping, start)
        return replace(found, solution=with_slots_listed(found.solution))

    def complete(self, given: Route) -> Schedule:
        return self._subproblem.time(complete_slots(self.problem, given))

    def table_order(self) -> Schedule:
        return self.complete(construct(self.problem, range(self.problem.size)))

    def random_keys(self) -> "Objective":
        return self.in_nearest_slots.random_keys()

    def decode(self, keys: Floats) -> Schedule:
        return with_slots_listed(self.in_nearest_slots.decode(keys))

    def warm_ups(self, seconds: float = math.inf) -> list[WarmUp]:
        if not self.chooses_slots:
            return self.in_nearest_slots.warm_ups(seconds)
        return [*precompile.jobs(), *self.in_nearest_slots.warm_ups(_ORDER_SHARE * seconds)]
