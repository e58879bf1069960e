"""A shift under a policy, for any scenario."""

from collections.abc import Sequence

from etvsched.model.outages import StrandedError
from etvsched.model.route import Route
from etvsched.simulation.arrivals import Arrivals, Backlog, FixedArrivals
from etvsched.simulation.event_loop import Simulation, run_shift
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.policies.priority_rules import PriorityPolicy, by_nearness
from etvsched.simulation.stock_arrivals import StockArrivals
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.fleet.solver import FleetSolver
from etvsched.solvers.interface import OrderSolver, Solver
from etvsched.solvers.problem import Decision
from etvsched.solvers.slots.solver import SlotSolver

_SECONDS_PER_TASK = 5e-4  # of a simulation with stock, at best


def simulate(solver: Solver, policy: PolicyChoice, notice: float) -> Simulation:
    """Run the solver's scenario, with each task known `notice` seconds before its release."""
    planner = planner_of(solver)

    def arrivals() -> Arrivals:
        if isinstance(solver, SlotSolver) and solver.chooses_slots:
            return StockArrivals(solver.problem, notice)
        return FixedArrivals(planner.scenario, planner.problem, notice)

    return run_shift(solver.scenario, lambda: (arrivals(), policy.create(planner)))


def planner_of(solver: Solver) -> OrderSolver:
    """The solver with which the policies plan. With open slots, a lone ETV is a fleet of one."""
    if isinstance(solver, SlotSolver):
        placed = solver.in_nearest_slots
        return FleetSolver(placed.scenario) if solver.chooses_slots else placed
    assert isinstance(solver, OrderSolver)
    return solver


def dispatched_start(solver: Solver, deadline: Deadline) -> Route | None:
    """A start for the search of slots: the route of the policy `nearest`, if there is time for it.

    With slots chosen in the order of release, each reuse of one would tie the tasks to that order.
    """
    assert isinstance(solver, SlotSolver)
    if not solver.problem.release.any() or _SECONDS_PER_TASK * solver.problem.size > deadline.left:
        return None
    nearest = PriorityPolicy(by_nearness)

    def in_time(backlog: Backlog, idle: Sequence[int]) -> Decision | None:
        deadline.check()
        return nearest(backlog, idle)

    try:
        route = run_shift(solver.scenario, lambda: (StockArrivals(solver.problem, 0.0), in_time))[
            0
        ].route
    except (OutOfTimeError, StrandedError):
        return None
    return Route(route.ids, slots=route.slots, etvs=route.etvs)
