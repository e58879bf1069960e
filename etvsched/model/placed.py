"""A scenario with stock, once each task has its slot."""

from collections.abc import Container
from dataclasses import replace

from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule


def with_slots(scenario: Scenario, route: Route, loose: Container[str] = ()) -> Scenario:
    """The same tasks in the route's slots, as a scenario without stock.

    Each task comes `after` all that it had to follow, and after the route's previous task on its
    slot. So every schedule of the result keeps the rules of the stock, if the route does.
    The `loose` tasks are exempt from waiting for their slots, which makes it a relaxation.
    """
    earlier_than = list(map(set, scenario.predecessors))
    tasks, last_on = list(scenario.tasks), dict[Position, int]()
    busy = dict(scenario.state.slots_busy)
    for task_id, slot in zip(route.ids, route.slots, strict=True):
        index = scenario.index_of[task_id]
        if slot in last_on and task_id not in loose:
            earlier_than[index].add(last_on[slot])
        last_on[slot] = index
        after = tuple(scenario.ids[earlier] for earlier in sorted(earlier_than[index]))
        tasks[index] = replace(tasks[index], slot=slot, after=after)
        if busy.get(slot, 0.0) > (tasks[index].release or 0.0):
            tasks[index] = replace(tasks[index], release=busy[slot])
    rules = replace(scenario.rules, slot_order="ignore")
    return replace(scenario, tasks=tuple(tasks), rules=rules, stock=None)


def closing_stock(scenario: Scenario, schedule: Schedule) -> dict[str, Position]:
    """Where each load lies once the schedule is done, by slot."""
    assert scenario.stock
    loads = dict(scenario.stock.loads)
    for step in schedule.steps:
        assert step.task.load is not None
        if step.task.direction == "inbound":
            loads[step.task.load] = step.task.slot
        else:
            del loads[step.task.load]
    return dict(sorted(loads.items(), key=lambda entry: entry[1]))
