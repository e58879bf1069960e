"""Builds this package's kernels, on a tiny input."""

from collections.abc import Callable
from functools import cache

from etvsched.sequencing.deadline import NEVER
from etvsched.storage.first_choice import by_need
from etvsched.storage.local_search.reslot import Effort, reslot
from etvsched.storage.placed import with_slots
from etvsched.storage.rack import Rack
from etvsched.terminal.layout import Position, Terminal
from etvsched.terminal.scenario import Scenario
from etvsched.terminal.schedule import time_schedule
from etvsched.terminal.stock import OPEN, Stock
from etvsched.terminal.task import Task
from etvsched.terminal.vehicle import Axis, Vehicle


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
    schedule = time_schedule(with_slots(scenario, by_need(rack)), [0], ["in"])
    reslot(rack, schedule, Effort(1.0, 0, 0), NEVER)
