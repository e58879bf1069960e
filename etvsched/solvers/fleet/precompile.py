"""Calls that compile or load the fleet's kernels, each on a tiny problem."""

from functools import cache, partial

from etvsched.compiled.launch import as_plain_python
from etvsched.compiled.parallel_compile import WarmUp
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
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.fleet.rolling import RollingAnnealer
from etvsched.solvers.formulation import formulate
from etvsched.solvers.problem import Problem


def jobs() -> list[WarmUp]:
    """For `etvsched compile`: together they build every kernel, without rules and with."""
    steps = _annealing, _branch_and_bound, _construction, _bounds
    return [partial(step, with_rules) for step in steps for with_rules in (False, True)]


def for_solve(problem: Problem) -> list[WarmUp]:
    """Those that `solve` needs."""
    steps = _annealing, *[_branch_and_bound] * (problem.size <= MOST_JOBS), _construction, _bounds
    return [partial(step, bool(problem.rules)) for step in steps]


def for_replan(problem: Problem) -> None:
    """Compile or load the kernels of `replan`."""
    _construction(bool(problem.rules))
    _annealing(bool(problem.rules))


@cache
def _construction(with_rules: bool) -> None:
    problem = tiny_problem(with_rules)
    first_plan(problem, SearchData.of(problem))


@cache
def _annealing(with_rules: bool) -> None:
    plan = _tiny_plan(with_rules)
    RollingAnnealer().improve(plan, goals_of(plan.problem)[0], 1)


@cache
def _branch_and_bound(with_rules: bool) -> None:
    plan = _tiny_plan(with_rules)
    BranchAndBound(plan.problem, plan.data, by_wait=False).search(plan.cost, 1, NEVER)


@cache
def _bounds(with_rules: bool) -> None:
    bound_of(tiny_problem(with_rules), NEVER)


@cache
def _tiny_plan(with_rules: bool) -> Plan:
    """Made without kernels, so that the searches can compile while the construction does."""
    problem = tiny_problem(with_rules)
    with as_plain_python():
        return first_plan(problem, SearchData.of(problem))


def tiny_problem(with_rules: bool = False) -> Problem:
    """Two jobs, one after the other, for two ETVs."""
    gate, left, right = (Position(1, 1, column) for column in (2, 1, 3))
    clearing = {"in": 1.0} if with_rules else {}
    terminal = Terminal(1, 1, 3, 1.0, 1.0, {"in": gate}, {"out": gate}, clearing)
    vehicle = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 1.0, left)
    tasks = Task("a", "inbound", left), Task("b", "outbound", right, after=("a",))
    return formulate(Scenario(terminal, vehicle, tasks, fleet=Fleet((left, right), 1.0, 1.0)))
