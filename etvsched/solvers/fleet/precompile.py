"""Calls that build every kernel of a fleet, each on a tiny problem."""

from collections.abc import Callable
from functools import cache

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.fleet.exhaustive import Exhaustion
from etvsched.solvers.fleet.replanning import replan
from etvsched.solvers.fleet.starts import first_plan
from etvsched.solvers.fleet.tables import Tables
from etvsched.solvers.problem import Problem, formulate


def jobs() -> list[Callable[[], object]]:
    return [warm_annealing, warm_exhaustion, warm_bounds]


@cache
def warm_annealing() -> None:
    replan(tiny_problem(), {}, 1)


@cache
def warm_exhaustion() -> None:
    problem = tiny_problem()
    plan = first_plan(problem, Tables.of(problem))
    Exhaustion(problem, plan.tables, by_waiting=False).search(plan.score, 1, NEVER)


@cache
def warm_bounds() -> None:
    bound_of(tiny_problem(), NEVER)


def tiny_problem() -> Problem:
    gate, left, right = (Position(1, 1, column) for column in (2, 1, 3))
    terminal = Terminal(1, 1, 3, 1.0, 1.0, {"in": gate}, {"out": gate})
    vehicle = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 1.0, left)
    tasks = Task("a", "inbound", left), Task("b", "outbound", right, after=("a",))
    return formulate(Scenario(terminal, vehicle, tasks, fleet=Fleet((left, right), 1.0, 1.0)))
