"""The replay of a fleet, here also of one ETV, on a shift whose slots are open."""

from collections.abc import Sequence
from dataclasses import replace

from etvsched.model.route import Route
from etvsched.simulation import event_loop as fleet
from etvsched.simulation.arrivals import Outlook
from etvsched.simulation.choice import REPLAN, PolicyChoice
from etvsched.simulation.fleet_policies import Decision, create_policy
from etvsched.simulation.stock_arrivals import StockShift
from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.fleet import precompile
from etvsched.solvers.random_keys.fleet import FleetKeys
from etvsched.solvers.slots.rack import Rack
from etvsched.swarm_settings import SwarmSettings

_SECONDS_PER_TASK = 5e-4  # of a replay by a priority, at best


def replay(rack: Rack, policy: PolicyChoice, notice: float) -> tuple[Route, list[float]]:
    """The route with its slots, and the seconds that each decision took."""
    _warm_up(policy)
    played = fleet.replay(rack.scenario, StockShift(rack, notice), create_policy(policy))
    route = played.route
    if rack.scenario.fleet is None:
        route = Route(route.ids, route.gates, route.departures)
    return replace(route, slots=[task.slot for task in played.tasks]), played.decision_seconds


def dispatched(rack: Rack, deadline: Deadline) -> Route | None:
    """The order, slots and ETVs of the policy `nearest`, unless that takes too long.

    A search starts well from these. In the order of release, each reuse of a slot would tie the
    tasks to that order.
    """
    if _SECONDS_PER_TASK * rack.size > deadline.left:
        return None
    nearest = create_policy(PolicyChoice("nearest", SwarmSettings(), 0))

    def in_time(outlook: Outlook, idle: Sequence[int]) -> Decision | None:
        deadline.check()
        return nearest(outlook, idle)

    try:
        played = fleet.replay(rack.scenario, StockShift(rack, 0.0), in_time)
    except OutOfTimeError:
        return None
    etvs = played.route.etvs if rack.scenario.fleet else ()
    return Route(played.route.ids, slots=[task.slot for task in played.tasks], etvs=etvs)


def _warm_up(policy: PolicyChoice) -> None:
    """So that no decision is charged for compiling."""
    if policy.name == REPLAN:
        precompile.warm_annealing()
    elif policy.runner:
        policy.runner.warm_up(FleetKeys(precompile.tiny_problem()), policy.settings)
