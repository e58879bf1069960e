"""Builds this package's kernels, on a tiny input."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN, Stock
from etvsched.model.task import Task
from etvsched.model.timing.timer import schedule_of
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.slots.first_choice import by_need
from etvsched.solvers.slots.local_search.reslot import Effort, reslot
from etvsched.solvers.slots.rack import Rack


def jobs() -> list[Callable[[], object]]:
    return [warm_up]


@cache
def warm_up() -> None:
    gate, axis = Position(1, 1, 1), Axis(1.0, 1.0)
    scenario = Scenario(
        Terminal(1, 1, 3, 1.0, 1.0, {"in": gate}, {}),
        Vehicle(axis, axis, 1.0, gate),
        (Task("1", "inbound", OPEN, load="1"),),
        stock=Stock({}),
    )
    rack = Rack(scenario)
    schedule = schedule_of(scenario, replace(by_need(rack), gates=["in"]))
    reslot(rack, schedule, Effort(1.0, 0, 0), NEVER)
