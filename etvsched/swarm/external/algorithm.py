"""Runs trials of an external algorithm: a Python function, a user's own or a library's."""

import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from etvsched.algorithms import EXTERNAL_SEED_BITS, TABLE
from etvsched.errors import PlacedError, RunError
from etvsched.swarm.external import evaluation, source_lines
from etvsched.swarm.external.cost import BudgetSpent, Cost
from etvsched.swarm.external.evaluation_log import EvaluationLog
from etvsched.swarm.external.extra import require
from etvsched.swarm.external.generators import seeded_globals
from etvsched.swarm.landscape import Objective
from etvsched.swarm.search import Minimum
from etvsched.swarm_settings import SwarmSettings

# optimise(cost, lower, upper, evaluations, seed)
Optimiser = Callable[[Any, Any, Any, int, int], object]


@dataclass(frozen=True)
class ExternalAlgorithm:
    """The `Runner` of a function that keeps the contract of docs/own-algorithm.md."""

    name: str
    optimise: Optimiser
    code: str  # a digest or a library's version: trials under another are another experiment

    @classmethod
    def of_rival(cls, name: str) -> "ExternalAlgorithm":
        entry = TABLE[name]
        version = require(entry.library, name) if entry.library else ""
        return cls(name, resolve_name(entry.code), version)

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        log, seed = EvaluationLog(settings), seed % 2**EXTERNAL_SEED_BITS
        (lower, upper), tracer = objective.bounds, sys.gettrace()
        with seeded_globals(seed):
            cost, started = Cost(objective, log, settings.seconds), time.perf_counter()
            errors = list(self._errors(cost, lower.copy(), upper.copy(), log.budget, seed))
            seconds = time.perf_counter() - started
        if sys.gettrace() is not tracer:  # `cost` has set one, to break out of a bare `except:`
            sys.settrace(tracer)
        misuse = [cost.misuse] if cost.misuse else []
        if errors and isinstance(errors[0], KeyboardInterrupt):
            raise errors[0]
        if errors and cost.ending is None:
            place = source_lines.of_error(errors[0], self.optimise)
            message = f"{self.name} raised {source_lines.with_causes(*errors, *misuse)}{place}"
            raise PlacedError(message) from errors[0]
        if cost.ending and not isinstance(cost.ending, BudgetSpent):
            raise cost.ending
        if log.is_empty:
            why = "gave cost no point within the bounds" if log.used else "never called cost"
            if misuse and not log.used:
                why = f"gave cost no point, and caught its error: {misuse[0]}"
            raise RunError(f"{self.name} {why}{source_lines.of_function(self.optimise)}")
        return log.minimum(seconds)

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        evaluation.warm_up(objective)

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        """The function's own estimate if it has one, as the rivals do, or else 0."""
        bytes_in = getattr(self.optimise, "bytes_in_dimension", None)
        return bytes_in(dim) if bytes_in else 0

    def _errors(self, *arguments: Any) -> Iterator[BaseException]:
        """Run the function, in a generator: that has its own "exception being handled".

        When `cost` breaks out of a bare `except:`, that stays set, and would else be shown as the
        context of each later error.
        """
        try:
            self.optimise(*arguments)
        except BaseException as error:
            yield error
