"""A shift under a policy, for any scenario.

The code for stock is slow to import, so it is imported only where there is any.
"""

from typing import TYPE_CHECKING, cast

from etvsched.model.outages import StrandedError
from etvsched.model.route import Route
from etvsched.simulation.arrivals import Arrivals, FixedArrivals
from etvsched.simulation.event_loop import Simulation, run_shift
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.policies.priority_rules import PriorityPolicy, by_nearness
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.interface import OrderSolver, Solver

if TYPE_CHECKING:
    from etvsched.solvers.slots.solver import SlotSolver

_SECONDS_PER_TASK = 5e-4  # of a simulation with stock, at best


def simulate(solver: Solver, policy: PolicyChoice, notice: float) -> Simulation:
    """Run the solver's scenario, with each task known `notice` seconds before its release."""
    planner = planner_of(solver)

    def arrivals() -> Arrivals:
        if solver.chooses_slots:
            return _stock_arrivals(solver, notice)
        return FixedArrivals(planner.scenario, planner.problem, notice)

    return run_shift(solver.scenario, lambda: (arrivals(), policy.create(planner)))


def planner_of(solver: Solver) -> OrderSolver:
    """The solver with which the policies plan. With open slots, a lone ETV is a fleet of one."""
    if isinstance(solver, OrderSolver):
        return solver
    from etvsched.solvers.fleet.solver import FleetSolver

    placed = cast("SlotSolver", solver).in_nearest_slots
    return FleetSolver(placed.scenario) if solver.chooses_slots else placed


def dispatched_start(solver: Solver, deadline: Deadline) -> Route | None:
    """A start for the search of slots: the route of the policy `nearest`, if there is time for it.

    With slots chosen in the order of release, each reuse of one would tie the tasks to that order.
    """
    problem = cast("SlotSolver", solver).problem
    if not problem.release.any() or _SECONDS_PER_TASK * problem.size > deadline.left:
        return None
    nearest = PriorityPolicy(by_nearness, deadline=deadline)
    try:
        shift = run_shift(solver.scenario, lambda: (_stock_arrivals(solver, 0.0), nearest))
    except (OutOfTimeError, StrandedError):
        return None
    route = shift.schedule.route
    return Route(route.ids, slots=route.slots, etvs=route.etvs)


def _stock_arrivals(solver: Solver, notice: float) -> Arrivals:
    from etvsched.simulation.stock_arrivals import StockArrivals

    return StockArrivals(cast("SlotSolver", solver).problem, notice)
