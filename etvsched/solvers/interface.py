"""What every solver offers. `choice.solver_for` picks one for a scenario."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.route import Route
from etvsched.model.scenario import Feature, Scenario
from etvsched.model.schedule import Schedule
from etvsched.solvers.incumbent import Cost, Result
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.problem import Decision, Problem
from etvsched.solvers.stopping import Stopping

if TYPE_CHECKING:
    from etvsched.compiled.parallel_compile import WarmUp
    from etvsched.swarm.landscape import Objective

Minimiser = Callable[["Objective"], Floats]  # runs an algorithm, and returns its best point


class Solver(ABC):
    """Makes schedules for one scenario, from its state on. They are timed, but not yet checked."""

    supports: ClassVar[frozenset[Feature]]

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @property
    def chooses_slots(self) -> bool:
        """Whether the table leaves open any slot, or the order of the loads on one."""
        return False

    @abstractmethod
    def solve(self, stopping: Stopping, start: Route | None = None) -> Result[Schedule]:
        """The best schedule that it finds, and a bound. `start` is a route to improve on."""

    @abstractmethod
    def complete(self, given: Route) -> Schedule:
        """Decide what a route leaves open. Raises InputError unless it can be followed."""

    @abstractmethod
    def table_order(self) -> Schedule:
        """The tasks as listed, each put off only until those that it must follow are done."""

    @abstractmethod
    def random_keys(self) -> "Objective":
        """The schedules as points with a coordinate for each task, for a swarm to search."""

    @abstractmethod
    def decode(self, keys: Floats) -> Schedule:
        """The schedule that a point of `random_keys` stands for."""

    @abstractmethod
    def warm_ups(self, seconds: float = math.inf) -> list["WarmUp"]:
        """Calls that compile or load the kernels of a `solve` of so many seconds.

        The slowest to compile comes first, and they may run side by side. A kernel that is left
        out must be called through `launch`, which charges no compiling to the time limit.
        """

    def precompile(self) -> None:
        """Run the warm-ups in this process."""
        for warm_up in self.warm_ups():
            warm_up()


class OrderSolver(Solver):
    """A solver for tasks that have their slots. The policies plan with its static methods."""

    @property
    @abstractmethod
    def problem(self) -> Problem: ...

    def table_order(self) -> Schedule:
        order = legal_order(self.problem, np.arange(self.problem.size))
        return self.complete(Route([self.scenario.ids[job] for job in order]))

    @staticmethod
    @abstractmethod
    def replan(problem: Problem, last_plan: Mapping[int, int], new_jobs: int) -> list[Decision]:
        """All jobs in a good order, for a fixed amount of work on each of so many `new_jobs`.

        `last_plan` has the ETV of each job that was planned before, in their order.
        """

    @staticmethod
    @abstractmethod
    def plan_with(problem: Problem, minimise: Minimiser) -> list[Decision]:
        """All jobs in the order that an algorithm finds on their random keys."""

    @abstractmethod
    def precompile_replan(self) -> None:
        """Compile or load the kernels of `replan`, for parts of its own problem."""


def planned_first(problem: Problem, last_plan: Iterable[int]) -> Ints:
    """All jobs: those of the last plan in its order, and then the new ones."""
    return np.array(list(dict.fromkeys([*last_plan, *range(problem.size)])))


def cost_of(schedule: Schedule) -> Cost:
    """The wait counts only on a day with release times."""
    released = any(step.task.release for step in schedule.steps)
    return Cost(schedule.objective, schedule.total_wait if released else 0.0)
