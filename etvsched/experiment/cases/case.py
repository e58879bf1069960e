"""A case: one problem under one choice of settings, and how a trial of it is run."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from etvsched.algorithms import BUILT_IN, EXTERNAL_SEED_BITS, is_own, runner_of
from etvsched.experiment.cases.problem import TrialProblem
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.store.manifest import Label
from etvsched.experiment.store.record import EXACT, GIVEN, PLAN, Outcome, Record, Search, Trial
from etvsched.model.disturbances import Actuals, Disturbances
from etvsched.model.instance import Instance
from etvsched.model.outages import StrandedError
from etvsched.model.previous import Replan
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.solvers.stopping import Stopping
from etvsched.swarm.search import Runner, run_trial
from etvsched.swarm_settings import SwarmSettings

if TYPE_CHECKING:
    from etvsched.swarm.external.algorithm import ExternalAlgorithm

_SEED_BITS = 48  # a spreadsheet keeps 15 digits


def problem_of(source: Scenario | Instance, replan: Replan | None = None) -> TrialProblem:
    """What a configuration describes. Only the code for that kind is loaded."""
    if isinstance(source, Instance):
        from etvsched.experiment.cases.instance_file import InstanceProblem

        return InstanceProblem(source)
    if replan:
        from etvsched.experiment.cases.replanned import ReplanProblem

        return ReplanProblem(source, replan)
    from etvsched.experiment.cases.terminal import TerminalProblem

    return TerminalProblem(source)


@dataclass(frozen=True, eq=False)
class Case:
    """All that a worker needs to run any trial of one problem and one point of a sweep."""

    problem: TrialProblem
    problem_key: str  # the problem's fingerprint
    solver: SwarmSettings
    seed: int
    labels: dict[str, Label] = field(default_factory=dict)
    time_limit: float = 0.0  # seconds for the exact solver
    notice: float | None = None  # in a simulation, the seconds from a task's notice to its release
    external: "Mapping[str, ExternalAlgorithm]" = field(default_factory=dict)  # by name
    disturbances: Disturbances = field(default_factory=Disturbances)  # of a simulation
    plan: Route | None = None  # that which the policy `plan` follows, once it is made

    @property
    def key(self) -> str:
        disturbed = [self.disturbances] if self.disturbances else []
        return fingerprint(self.problem_key, self.solver, self.seed, self.notice, *disturbed)

    def users_code(self, algorithm: str) -> list[Callable[..., Any]]:
        """The user's functions that a trial of this algorithm calls: itself, and the objective."""
        objective = self.problem.users_function
        functions: list[Any] = [self.external[algorithm].optimise] if is_own(algorithm) else []
        if objective and not type(objective.function).__module__.startswith("etvsched."):
            functions.append(objective.function)
        return functions

    def seed_of(self, trial: Trial) -> int:
        """A trial's seed. The points of a sweep share theirs, so that only the settings differ."""
        place = self.labels.get("function"), self.labels.get("dim")
        digest = fingerprint(self.seed, *place, trial.algorithm, trial.run)
        return int(digest, 16) % 2 ** (
            EXTERNAL_SEED_BITS if trial.algorithm in self.external else _SEED_BITS
        )

    def runner(self, algorithm: str) -> Runner | None:
        """What runs the algorithm; None for the exact solver and for a dispatching rule."""
        return runner_of(algorithm) if algorithm in BUILT_IN else self.external.get(algorithm)

    def warm_up(self, algorithms: Sequence[str]) -> None:
        """Compile or load the kernels for these trials, so that no trial is charged for it."""
        self.problem.warm_up(algorithms)
        for runner in filter(None, map(self.runner, algorithms)):
            runner.warm_up(self.problem.objective(), self.solver)

    def run(self, trial: Trial, threads: int = 1) -> Record:
        """Run one trial: of the exact solver, of a policy in a simulation, or of an algorithm."""
        self.warm_up([trial.algorithm])
        if trial.algorithm == EXACT:
            return self.solve(Stopping(self.time_limit))
        seed, runner = self.seed_of(trial), self.runner(trial.algorithm)
        if functions := self.users_code(trial.algorithm):
            from etvsched.swarm.external.generators import reseed_for_good

            reseed_for_good(functions, seed)
        if self.notice is not None:
            return Record.of(trial, self._simulate(trial, runner, seed, self.notice), seed)
        assert runner
        return Record.of(trial, self._search(runner, seed, threads), seed)

    def solve(self, stopping: Stopping) -> Record:
        return Record.of(Trial(self.problem_key, EXACT, 1), self.problem.solve(stopping))

    def score(self, given: Route) -> Record:
        return Record.of(Trial(self.problem_key, GIVEN, 1), self.problem.score(given))

    def score_table_order(self) -> Record | None:
        """None if that order strands a task behind an outage."""
        with suppress(StrandedError):
            trial = Trial(self.problem_key, self.problem.baseline, 1)
            return Record.of(trial, self.problem.table_order())
        return None

    def _simulate(self, trial: Trial, runner: Runner | None, seed: int, notice: float) -> Outcome:
        from etvsched.simulation.draws import Draws
        from etvsched.simulation.policies.choice import PolicyChoice

        plan = self.plan if trial.algorithm == PLAN else None
        policy = PolicyChoice(trial.algorithm, self.solver, seed, runner, plan=plan)
        outcome = self.problem.simulate(
            policy, notice, Draws(self.disturbances, self.seed, trial.run)
        )
        return outcome if trial.run == 1 else replace(outcome, route=Route(), actuals=Actuals())

    def _search(self, runner: Runner, seed: int, threads: int) -> Outcome:
        found = run_trial(runner, self.problem.objective(), self.solver, seed, threads)
        outcome, curve = self.problem.conclude(found.x, found.cost), np.array(found.curve, float)
        search = Search(
            found.evaluations, found.convergence_iteration, curve, outcome.search.x, found.outside
        )
        return replace(outcome, seconds=found.seconds, search=search)
