"""The previous plan as it stands, with its own times and moves, as a schedule of today's tasks."""

from collections.abc import Sequence
from dataclasses import replace

from etvsched.model.fleet import Motion
from etvsched.model.outages import Parking
from etvsched.model.previous import BY_LOADING, PlannedTask
from etvsched.model.rail import Assignment, assignments_of
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.replanning.past import Past


def unchanged(past: Past, motions: Sequence[Motion] | None) -> Schedule | None:
    """None if it cannot be one. Whether it keeps today's rules is for the checker to say."""
    rest, tasks = past.rest, sorted(past.to_come, key=BY_LOADING)
    if {task.id for task in tasks} != set(rest.ids) or (rest.fleet and motions is None):
        return None
    if not all(_has_its_way(rest, task) for task in tasks):
        return None
    day = past.with_tasks(tasks, motions if rest.fleet and motions else (), ())
    parkings = _parkings(rest, day)
    return past.with_tasks(tasks, day.motions, parkings) if parkings else day


def _has_its_way(rest: Scenario, planned: PlannedTask) -> bool:
    task = rest.tasks[rest.index_of[planned.id]]
    if rest.rules.gates == "nearest":  # a rule on the solver, which the checker does not know
        task = replace(task, slot=planned.slot) if rest.stock else task
        return Assignment(planned.etv, planned.gate) in assignments_of(rest, task)
    return planned.gate in rest.gates_of_kind(task) and planned.etv <= len(rest.starts)


def _parkings(rest: Scenario, day: Schedule) -> list[Parking]:
    """One for each outage that begins before the work ends."""
    parkings: list[Parking] = []
    for etv, begin, end, at in (each for each in rest.outages.etvs if each.begin < day.makespan):
        if at is None:  # a lone ETV stays where it last was
            places = [(step.finish, step.dropoff) for step in day.steps if step.load_start < end]
            places += [(each.end, each.position) for each in parkings]
            _, at = max([(rest.state.time, rest.starts[0]), *places])
        parkings.append(Parking(etv, at, begin, end))
    return parkings
