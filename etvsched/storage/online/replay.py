"""The replay of a fleet, here also of one ETV, on a shift whose slots are open."""

from dataclasses import replace

from etvsched.dispatch.choice import REPLAN, PolicyChoice
from etvsched.fleet import ahead
from etvsched.fleet.online import replay as fleet
from etvsched.fleet.online.policies import create_policy
from etvsched.fleet.search.keys import FleetKeys
from etvsched.storage.online.shift import StockShift
from etvsched.storage.rack import Rack
from etvsched.terminal.route import Route


def replay(rack: Rack, policy: PolicyChoice, notice: float) -> tuple[Route, list[float]]:
    """The route with its slots, and the seconds that each decision took."""
    _warm_up(policy)
    played = fleet.replay(rack.scenario, StockShift(rack, notice), create_policy(policy))
    route = played.route
    if rack.scenario.fleet is None:
        route = Route(route.ids, route.gates, route.departures)
    return replace(route, slots=[task.slot for task in played.tasks]), played.decision_seconds


def _warm_up(policy: PolicyChoice) -> None:
    """So that no decision is charged for compiling."""
    if policy.name == REPLAN:
        ahead.warm_annealing()
    elif policy.runner:
        policy.runner.warm_up(FleetKeys(ahead.tiny_problem()), policy.settings)
