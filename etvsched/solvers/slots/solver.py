"""The solver for a terminal with stock: it chooses slots, and another one orders the tasks."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from etvsched.arrays import Floats
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.solvers.incumbent import Result
from etvsched.solvers.interface import OrderSolver, Solver
from etvsched.solvers.slots import precompile
from etvsched.solvers.slots.first_choice import by_need
from etvsched.solvers.slots.given import fill_in
from etvsched.solvers.slots.nearest import lay_out
from etvsched.solvers.slots.ordering import Ordering, with_slots_listed
from etvsched.solvers.slots.proofs.placements import is_settled
from etvsched.solvers.slots.rack import Rack
from etvsched.solvers.slots.solve import solve
from etvsched.solvers.stopping import Stopping

if TYPE_CHECKING:
    from etvsched.swarm.landscape import Objective


class SlotSolver(Solver):
    """It supports stock, and all that its `order_solver` supports (docs/stock.md)."""

    supports = frozenset({"stock"})

    def __init__(self, scenario: Scenario, order_solver: type[OrderSolver]) -> None:
        """Raises InputError if the loads cannot all find room."""
        super().__init__(scenario)
        self.rack, self._ordering = Rack(scenario), Ordering(scenario, order_solver)
        self._nearest_slots = by_need(self.rack)

    @property
    def chooses_slots(self) -> bool:
        return not is_settled(self.rack)

    @cached_property
    def in_nearest_slots(self) -> OrderSolver:
        """For the slots that are chosen beforehand. The swarms search only the order in these."""
        return self._ordering.solver(self._nearest_slots)

    def solve(self, stopping: Stopping, start: Route | None = None) -> Result[Schedule]:
        if self.chooses_slots:
            first = start and fill_in(self.rack, start)
            return solve(self.rack, self._ordering, stopping, first, self._nearest_slots)
        found = self.in_nearest_slots.solve(stopping, start)
        return replace(found, solution=with_slots_listed(found.solution))

    def complete(self, given: Route) -> Schedule:
        return self._ordering.time(fill_in(self.rack, given))

    def table_order(self) -> Schedule:
        return self.complete(lay_out(self.rack, range(self.rack.size)))

    def random_keys(self) -> "Objective":
        return self.in_nearest_slots.random_keys()

    def decode(self, keys: Floats) -> Schedule:
        return with_slots_listed(self.in_nearest_slots.decode(keys))

    def precompile(self) -> None:
        self.in_nearest_slots.precompile()
        if self.chooses_slots:
            precompile.warm_up()
