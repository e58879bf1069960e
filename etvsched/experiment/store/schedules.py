"""From a stored route back to its schedule, with plain timers and no solver."""

from etvsched.model.placed import with_slots
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, time_schedule
from etvsched.model.timing.steps import fleet_schedule


def schedule_of(scenario: Scenario, route: Route) -> Schedule:
    if scenario.stock:
        scenario = with_slots(scenario, route)
    if scenario.fleet:
        return fleet_schedule(scenario, route)
    order = [scenario.index_of[task_id] for task_id in route.ids]
    return time_schedule(scenario, order, route.gates, route.departures)
