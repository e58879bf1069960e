"""Which solver a scenario gets. Only that solver's code is loaded."""

from pkgutil import resolve_name

from etvsched.model.scenario import Scenario
from etvsched.solvers.interface import OrderSolver, Solver

# The most specialised comes first. The last supports every feature but the stock.
_ORDER_SOLVERS = (
    "etvsched.solvers.sequencing.solver:SequencingSolver",
    "etvsched.solvers.fleet.solver:FleetSolver",
)


def solver_for(scenario: Scenario) -> Solver:
    """The first solver that supports all the scenario's features.

    With stock, that one orders the tasks for the solver that chooses the slots. Raises InputError
    if the loads cannot all find room.
    """
    features = scenario.features - {"stock"}
    candidates = map(resolve_name, _ORDER_SOLVERS)
    order_solver: type[OrderSolver] = next(each for each in candidates if features <= each.supports)
    if not scenario.stock:
        return order_solver(scenario)
    from etvsched.solvers.slots.solver import SlotSolver

    return SlotSolver(scenario, order_solver)
