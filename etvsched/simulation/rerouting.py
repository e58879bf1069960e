"""Another ETV or gate for a task that delays have left behind an outage without an end."""

from collections.abc import Iterable
from dataclasses import replace

from etvsched.model.outages import FOREVER
from etvsched.model.rail import Assignment, assignments_of
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN
from etvsched.model.task import Task


def rerouted_plan(scenario: Scenario, plan: Route, stranded: Iterable[str]) -> Route:
    """The tasks keep their places in the order, and of the rest as much as they can."""
    etvs, gates = list(plan.etvs), list(plan.gates)
    place_of = {task_id: place for place, task_id in enumerate(plan.ids)}
    for task_id in stranded:
        task, place = scenario.tasks[scenario.index_of[task_id]], place_of[task_id]
        task = replace(task, slot=plan.slots[place]) if plan.slots else task
        changes = [
            (abs(etv - etvs[place]), gate != gates[place], loaded_move, etv, gate)
            for etv, gate in _lasting_assignments(scenario, task)
            for loaded_move in [scenario.move_time(*scenario.ends(task, gate))]
        ]
        if changes:
            *_, etvs[place], gates[place] = min(changes)
    return replace(plan, etvs=etvs, gates=gates)


def rerouted_scenario(scenario: Scenario, stranded: Iterable[str]) -> Scenario:
    """The tasks allow only the ETVs and gates that stay in service, so a policy picks no other."""
    tasks = list(scenario.tasks)
    for job in map(scenario.index_of.__getitem__, stranded):
        if options := _lasting_assignments(scenario, tasks[job]):
            etvs = tuple(dict.fromkeys(option.etv for option in options))
            gates = tuple(dict.fromkeys(option.gate for option in options))
            tasks[job] = replace(tasks[job], etvs=etvs, gates=gates)
    return replace(scenario, tasks=tuple(tasks))


def _lasting_assignments(scenario: Scenario, task: Task) -> list[Assignment]:
    """Those that are left once every outage without an end has begun."""
    task = replace(task, release=FOREVER)
    if task.slot != OPEN:
        return assignments_of(scenario, task)
    gates = scenario.gates_of_kind(task)
    at_gates = (replace(task, slot=gates[name], gates=(name,)) for name in task.gates or gates)
    return [option for each in at_gates for option in assignments_of(scenario, each)]
