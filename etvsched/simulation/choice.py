"""The table of policies, and a user's choice from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from etvsched.algorithms import NAMES, runner_of
from etvsched.arrays import Floats
from etvsched.simulation.priorities import Priority, by_arrival, by_deadline, by_nearness
from etvsched.swarm_settings import SwarmSettings

if TYPE_CHECKING:
    from etvsched.swarm.landscape import Objective
    from etvsched.swarm.search import Runner

PRIORITIES: dict[str, Priority] = {"fifo": by_arrival, "nearest": by_nearness, "due": by_deadline}
REPLAN = "replan"
POLICIES = (*PRIORITIES, REPLAN, *NAMES)

PLANNING_EVALUATIONS = 20_000  # an algorithm's budget for one plan, unless the settings give one
MOST_NEW_JOBS = 50  # the work on a new plan grows with the jobs that are new, up to so many


@dataclass(frozen=True)
class PolicyChoice:
    name: str
    settings: SwarmSettings
    seed: int
    runner: "Runner | None" = None  # of the algorithm that makes each plan, if the name is one's

    def minimiser(self) -> "Callable[[Objective], Floats]":
        """The algorithm, for the plans of one replay."""
        budget = self.settings.evaluations or PLANNING_EVALUATIONS
        settings, seeds = (
            replace(self.settings, evaluations=budget),
            np.random.default_rng(self.seed),
        )
        runner = self.runner or runner_of(self.name)
        return lambda objective: runner.search(objective, settings, int(seeds.integers(2**63))).x
