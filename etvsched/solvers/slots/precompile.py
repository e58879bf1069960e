"""Precompiles the slot annealing, on a tiny problem."""

from collections.abc import Callable
from functools import cache

from etvsched.model.layout import Position, Terminal
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN, Stock
from etvsched.model.task import Task
from etvsched.model.timing.timer import schedule_of
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.slots.local_search.reassign import reassign_slots
from etvsched.solvers.slots.problem import SlotProblem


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
    schedule = schedule_of(scenario, Route(["1"], ["in"], slots=[Position(1, 1, 2)]))
    reassign_slots(SlotProblem(scenario), schedule, 0, False, NEVER)
