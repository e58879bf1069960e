"""A shift under a policy, for any scenario.

The code for stock is slow to import, so it is imported only where there is any.
"""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, cast

from etvsched.model.disturbances import Actuals
from etvsched.model.outages import StrandedError
from etvsched.model.route import Route
from etvsched.simulation.arrivals import Arrivals, FixedArrivals
from etvsched.simulation.dispatchers import Dispatcher, PlanDispatcher, PolicyDispatcher
from etvsched.simulation.draws import Draws
from etvsched.simulation.event_loop import Simulation, run_shift
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.policies.priority_rules import PriorityPolicy, by_nearness
from etvsched.simulation.releases import Releases
from etvsched.simulation.rerouting import rerouted_plan, rerouted_scenario
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.interface import OrderSolver, Solver

if TYPE_CHECKING:
    from etvsched.solvers.slots.solver import SlotSolver

_SECONDS_PER_TASK = 5e-4  # of a simulation with stock, at best


def simulate(
    solver: Solver, policy: PolicyChoice, notice: float, draws: Draws | None = None
) -> Simulation:
    """Run the solver's scenario, with each task known `notice` seconds before its release.

    If a disturbed run, or one of a plan, strands a task, it is begun anew with that task rerouted.
    """
    while True:
        try:
            return run_shift(solver.scenario, partial(_dispatcher, solver, policy, notice), draws)
        except StrandedError as error:
            scenario, plan = solver.scenario, policy.plan
            stranded = error.unfinished or [error.task_id]
            if plan and (rerouted := rerouted_plan(scenario, plan, stranded)) != plan:
                policy = replace(policy, plan=rerouted)
            elif plan or not (draws and draws.disturbances):
                raise
            elif (narrowed := rerouted_scenario(scenario, stranded)) != scenario:
                solver = solver_for(narrowed)
            else:
                raise


def _dispatcher(
    solver: Solver, policy: PolicyChoice, notice: float, actuals: Actuals
) -> Dispatcher:
    if policy.plan:
        return PlanDispatcher(solver.scenario, policy.plan)
    planner = planner_of(solver)
    if solver.chooses_slots:
        arrivals = _stock_arrivals(solver, notice, actuals)
    else:
        releases = Releases(planner.problem, notice, actuals.releases)
        arrivals = FixedArrivals(planner.scenario, planner.problem, releases)
    decide = policy.create(planner, fixed_slots=not solver.chooses_slots)
    return PolicyDispatcher(solver.scenario, arrivals, decide)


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

    def dispatcher(actuals: Actuals) -> Dispatcher:
        return PolicyDispatcher(solver.scenario, _stock_arrivals(solver, 0.0, actuals), nearest)

    try:
        shift = run_shift(solver.scenario, dispatcher)
    except (OutOfTimeError, StrandedError):
        return None
    route = shift.schedule.route
    return Route(route.ids, slots=route.slots, etvs=route.etvs)


def _stock_arrivals(solver: Solver, notice: float, actuals: Actuals) -> Arrivals:
    from etvsched.simulation.stock_arrivals import StockArrivals

    problem = cast("SlotSolver", solver).problem
    return StockArrivals(problem, Releases(problem, notice, actuals.releases))
