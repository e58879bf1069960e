"""The table of policies, and a user's choice from it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from etvsched.algorithms import NAMES
from etvsched.arrays import Floats
from etvsched.model.route import Route
from etvsched.simulation.dispatchers import Policy
from etvsched.simulation.policies import priority_rules
from etvsched.simulation.policies.lone_etv import LoneEtvPolicy
from etvsched.simulation.policies.replanning import ReplanningPolicy
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.interface import OrderSolver
from etvsched.swarm_settings import SwarmSettings

if TYPE_CHECKING:
    from etvsched.swarm.landscape import Objective
    from etvsched.swarm.search import Runner

PRIORITY_RULES: dict[str, priority_rules.Rule] = {
    "fifo": priority_rules.by_arrival,
    "nearest": priority_rules.by_nearness,
    "due": priority_rules.by_due_time,
}
REPLAN = "replan"
POLICIES = (*PRIORITY_RULES, REPLAN, *NAMES)

_PLANNING_EVALUATIONS = 20_000  # an algorithm's budget for one plan, unless the settings give one


@dataclass(frozen=True)
class PolicyChoice:
    """A policy by its name, with the algorithm that makes its plans if the name is one's."""

    name: str
    settings: SwarmSettings = SwarmSettings()  # noqa: RUF009 (it is frozen)
    seed: int = 0
    runner: "Runner | None" = None
    deadline: Deadline = NEVER  # after which a priority rule raises `OutOfTimeError`
    plan: Route | None = None  # for the policy `plan`, the complete route that it follows

    def create(self, solver: OrderSolver, fixed_slots: bool) -> Policy:
        """The policy for one simulation, with its kernels loaded, so that no decision waits."""
        if self.name in PRIORITY_RULES:
            # Gates that tie must not be told apart by the rounding of a lone ETV's clock.
            own_clock = "fleet" not in solver.supports
            policy = priority_rules.PriorityPolicy(
                PRIORITY_RULES[self.name], own_clock, self.deadline
            )
            if fixed_slots and not solver.scenario.fleet:
                return LoneEtvPolicy(policy, solver.scenario, solver.problem)
            return policy
        if self.runner is None:
            solver.precompile_replan()
            return ReplanningPolicy(solver.replan)
        runner, seeds = self.runner, np.random.default_rng(self.seed)
        budget = self.settings.evaluations or (
            None if self.settings.seconds else _PLANNING_EVALUATIONS
        )
        settings = replace(self.settings, evaluations=budget)
        runner.warm_up(solver.random_keys(), self.settings)

        def minimise(objective: "Objective") -> Floats:
            return runner.search(objective, settings, int(seeds.integers(2**63))).x

        return ReplanningPolicy(lambda problem, _last, _new: solver.plan_with(problem, minimise))
