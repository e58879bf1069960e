"""What a trial asks of the thing that it is run on."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Protocol

from etvsched.arrays import Floats
from etvsched.errors import InputError, RunError
from etvsched.experiment.store.record import GIVEN, Outcome
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.solvers.stopping import Stopping

if TYPE_CHECKING:
    from etvsched.compiled.parallel_compile import WarmUp
    from etvsched.simulation.draws import Draws
    from etvsched.simulation.policies.choice import PolicyChoice
    from etvsched.swarm.landscape import Objective
    from etvsched.swarm.user_function import UserFunction


class TrialProblem(Protocol):
    """Every kind can be searched. One that has tasks can do the rest too."""

    has_tasks: bool = False
    baseline: str = GIVEN  # the name under which `table_order` is stored
    scenario: Scenario | None = None  # what a report needs to time a route

    @property
    def size(self) -> int:
        """The coordinates of a point."""

    @property
    def users_function(self) -> "UserFunction | None":
        """Code that workers may not be able to import, and that may hold the GIL."""
        return None

    def objective(self) -> "Objective":
        """What an algorithm minimises."""

    def conclude(self, x: Floats, cost: float) -> Outcome:
        """The outcome of a search that ended at this point."""

    def warm_up(self, algorithms: Collection[str]) -> None:
        """Compile or load its own kernels for such trials, so that no trial is charged for it."""
        return None

    def warnings(self) -> list[str]:
        """About its input, beyond what the readers could tell."""
        return []

    def solver_warm_ups(self, seconds: float) -> list["WarmUp"]:
        """The part of `warm_up` that so long a `solve` needs, as calls to run side by side."""
        return []

    def caveats_of_search(self) -> list[str]:
        """What one must know to read an algorithm's results on it."""
        return []

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        """The best route that can be found, and a bound. `start` is one to improve on."""
        raise InputError("a function has no tasks to order")

    def score(self, given: Route) -> Outcome:
        """Work out what the route leaves open. Raises InputError unless it can be followed."""
        raise InputError("a function has no tasks to order")

    def table_order(self) -> Outcome:
        """The tasks as listed, each held back only until those that it must follow are done."""
        raise InputError("a function has no tasks to order")

    def simulate(
        self, policy: "PolicyChoice", notice: float, draws: "Draws | None" = None
    ) -> Outcome:
        """Decide task by task, each known only `notice` seconds before its release."""
        raise InputError("simulate needs a terminal; give a YAML configuration")


def verified(claimed: float, outcome: Outcome) -> Outcome:
    """The timer's outcome. Raises RunError if it is not the cost that a search claimed."""
    if not math.isclose(claimed, outcome.result, rel_tol=1e-7, abs_tol=1e-4):
        raise RunError(
            f"the search claimed {claimed} for a route that takes {outcome.result}. "
            "This is a fault in etvsched; please report it with your input"
        )
    return outcome
