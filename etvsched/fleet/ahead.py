"""Calls that build every kernel of a fleet, each on a tiny problem."""

from collections.abc import Callable
from functools import cache

from etvsched.fleet.problem import FleetProblem, formulate
from etvsched.fleet.search.bounds import bound_of
from etvsched.fleet.search.exhaustive import Exhaustion
from etvsched.fleet.search.keys import FleetKeys
from etvsched.fleet.search.replanning import replan
from etvsched.fleet.search.starts import first_plan
from etvsched.fleet.search.tables import Tables
from etvsched.research.ahead import job_for
from etvsched.sequencing.deadline import NEVER
from etvsched.swarm.ahead import jobs_for
from etvsched.terminal.fleet import Fleet
from etvsched.terminal.layout import Position, Terminal
from etvsched.terminal.scenario import Scenario
from etvsched.terminal.task import Task
from etvsched.terminal.vehicle import Axis, Vehicle


def jobs() -> list[Callable[[], object]]:
    searches = [*jobs_for(_tiny_keys), job_for(_tiny_keys)]
    return [warm_annealing, *searches, warm_exhaustion, warm_bounds]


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


def _tiny_keys() -> FleetKeys:
    return FleetKeys(tiny_problem())


def tiny_problem() -> FleetProblem:
    gate, left, right = (Position(1, 1, column) for column in (2, 1, 3))
    terminal = Terminal(1, 1, 3, 1.0, 1.0, {"in": gate}, {"out": gate})
    vehicle = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 1.0, left)
    tasks = Task("a", "inbound", left), Task("b", "outbound", right, after=("a",))
    return formulate(Scenario(terminal, vehicle, tasks, fleet=Fleet((left, right), 1.0, 1.0)))
