"""From a fleet's route, with all its times, to the steps of its schedule."""

from etvsched.model.route import Route
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.schedule import Schedule, Step


def fleet_schedule(scenario: Scenario, route: Route) -> Schedule:
    handling = scenario.vehicle.handling_time
    last = {etv: (start, 0.0) for etv, start in enumerate(scenario.starts, 1)}
    steps = []
    for place, task_id in enumerate(route.ids):
        task, gate = scenario.tasks[scenario.index_of[task_id]], route.gates[place]
        etv, load_start = route.etvs[place], route.load_starts[place]
        (here, free), (pickup, dropoff) = last[etv], scenario.ends(task, gate)
        loaded, finish = scenario.move_time(pickup, dropoff), route.unload_starts[place] + handling
        held_up = route.unload_starts[place] - (load_start + handling + loaded)
        overdue = 0.0 if task.due is None else finish - task.due
        steps.append(
            Step(
                task=task,
                gate=gate,
                leaves=here,
                pickup=pickup,
                dropoff=dropoff,
                start=max(free, route.departures[place]) if route.departures else free,
                empty=scenario.move_time(here, pickup),
                load_start=load_start,
                loaded=loaded,
                handling=2 * handling,
                finish=finish,
                tardiness=overdue if overdue > TIE_SECONDS else 0.0,
                etv=etv,
                held_up=held_up if held_up > TIE_SECONDS else 0.0,
            )
        )
        last[etv] = dropoff, finish
    return Schedule(tuple(steps), scenario.rules.lateness_weight, tuple(route.motions))
