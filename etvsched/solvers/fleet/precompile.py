"""Calls that compile or load the fleet's kernels, each on a tiny problem."""

from collections.abc import Callable
from functools import cache

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.fleet.branch_and_bound import MOST_JOBS, BranchAndBound
from etvsched.solvers.fleet.construction import first_plan
from etvsched.solvers.fleet.goals import goals_of
from etvsched.solvers.fleet.rolling import RollingAnnealer
from etvsched.solvers.formulation import formulate
from etvsched.solvers.problem import Problem


def jobs() -> list[Callable[[], object]]:
    """For `etvsched compile`: together they build every kernel."""
    return [annealing, _branch_and_bound, _bounds]


def for_solve(size: int) -> None:
    """Those that `solve` needs for so many jobs."""
    annealing()
    _bounds()
    if size <= MOST_JOBS:
        _branch_and_bound()


@cache
def annealing() -> None:
    problem = tiny_problem()
    RollingAnnealer().improve(first_plan(problem, SearchData.of(problem)), goals_of(problem)[0], 1)


@cache
def _branch_and_bound() -> None:
    problem = tiny_problem()
    plan = first_plan(problem, SearchData.of(problem))
    BranchAndBound(problem, plan.data, by_wait=False).search(plan.cost, 1, NEVER)


@cache
def _bounds() -> None:
    bound_of(tiny_problem(), NEVER)


def tiny_problem() -> Problem:
    """Two jobs, one after the other, for two ETVs."""
    gate, left, right = (Position(1, 1, column) for column in (2, 1, 3))
    terminal = Terminal(1, 1, 3, 1.0, 1.0, {"in": gate}, {"out": gate})
    vehicle = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 1.0, left)
    tasks = Task("a", "inbound", left), Task("b", "outbound", right, after=("a",))
    return formulate(Scenario(terminal, vehicle, tasks, fleet=Fleet((left, right), 1.0, 1.0)))
