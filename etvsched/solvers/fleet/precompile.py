"""Calls that compile or load the fleet's kernels, each on a tiny problem."""

from collections.abc import Callable
from functools import cache, partial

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
    """For `etvsched compile`: together they build every kernel, without rules and with."""
    steps = annealing, _branch_and_bound, _bounds
    return [partial(step, with_rules) for step in steps for with_rules in (False, True)]


def for_solve(problem: Problem) -> None:
    """Those that `solve` needs."""
    for step in annealing, _bounds, *[_branch_and_bound] * (problem.size <= MOST_JOBS):
        step(bool(problem.rules))


@cache
def annealing(with_rules: bool) -> None:
    problem = tiny_problem(with_rules)
    plan = first_plan(problem, SearchData.of(problem))
    RollingAnnealer().improve(plan, goals_of(problem)[0], 1)


@cache
def _branch_and_bound(with_rules: bool) -> None:
    problem = tiny_problem(with_rules)
    plan = first_plan(problem, SearchData.of(problem))
    BranchAndBound(problem, plan.data, by_wait=False).search(plan.cost, 1, NEVER)


@cache
def _bounds(with_rules: bool) -> None:
    bound_of(tiny_problem(with_rules), NEVER)


def tiny_problem(with_rules: bool = False) -> Problem:
    """Two jobs, one after the other, for two ETVs."""
    gate, left, right = (Position(1, 1, column) for column in (2, 1, 3))
    clearing = {"in": 1.0} if with_rules else {}
    terminal = Terminal(1, 1, 3, 1.0, 1.0, {"in": gate}, {"out": gate}, clearing)
    vehicle = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 1.0, left)
    tasks = Task("a", "inbound", left), Task("b", "outbound", right, after=("a",))
    return formulate(Scenario(terminal, vehicle, tasks, fleet=Fleet((left, right), 1.0, 1.0)))
