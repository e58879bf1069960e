"""The outcome of one trial. How it is stored is in `trial_line`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.disturbances import Actuals
from etvsched.model.proof import Proof
from etvsched.model.route import Route

EXACT = "exact"  # stands for the solver of `solve` where an algorithm is named
GIVEN = "given"  # the same for the route that `score` was given, or the table's order
FIRST_COME = "fifo"  # the policy beside which `solve` shows its schedule
CARRY_ON = "carry_on"  # the old plan, beside which a replan shows its schedule
PLAN = "plan"  # the policy that follows one fixed plan


class Trial(NamedTuple):
    """The key of one run of one algorithm on one case. Runs count from 1."""

    case: str  # a hash of the problem and the settings
    algorithm: str  # or a policy
    run: int


def plan_of(problem_key: str) -> Trial:
    """The key under which the plan of the policy `plan` is stored."""
    return Trial(problem_key, PLAN, 0)


class RunSummary(NamedTuple):
    """All that the tables need of one simulated run. Times are in seconds."""

    makespan: float
    total_tardiness: float
    mean_wait: float
    late_tasks: Sequence[str]  # their ids


@dataclass(frozen=True, eq=False)
class Search:
    """The work and the convergence curve of an algorithm's trial."""

    evaluations: int = 0
    convergence_iteration: int = 0
    curve: Floats = field(default_factory=lambda: np.empty((0, 3)))  # iteration, evaluations, cost
    x: Floats = field(default_factory=lambda: np.empty(0))  # the best point of a function
    outside: int = 0  # evaluations that a user's algorithm spent outside the bounds


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a trial found: its objective value `result`, and whichever other parts apply."""

    result: float
    route: Route = field(default_factory=Route)
    seconds: float = 0.0
    search: Search = field(default_factory=Search)
    proof: Proof = field(default_factory=Proof)
    slowest_decision: float = 0.0  # of a policy
    summary: RunSummary | None = None  # of a simulated run; only run 1 keeps its route too
    actuals: Actuals = field(default_factory=Actuals)  # the disturbances that the route met

    def with_proof(self, proof: Proof, time_limit: float, seconds: float) -> "Outcome":
        """As the answer of `solve`. A proven bound is the result, to the last digit."""
        bound = self.result if proof.optimal else proof.lower_bound
        proof = replace(proof, lower_bound=bound, time_limit=time_limit)
        return replace(self, proof=proof, seconds=seconds)


@dataclass(frozen=True, eq=False, kw_only=True)
class Record(Outcome):
    """An outcome with the trial and the seed that gave it."""

    trial: Trial
    seed: int = 0

    @classmethod
    def of(cls, trial: Trial, outcome: Outcome, seed: int = 0) -> "Record":
        return cls(**vars(outcome), trial=trial, seed=seed)

    @property
    def algorithm(self) -> str:
        return self.trial.algorithm

    @property
    def run(self) -> int:
        return self.trial.run
