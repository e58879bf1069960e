"""One problem under one choice of settings, and how a trial of it is run."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from etvsched.arrays import Ints
from etvsched.dispatch.policies import create_policy
from etvsched.dispatch.replay import replay
from etvsched.errors import InputError, RunError
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.store.manifest import Label
from etvsched.experiment.store.record import EXACT, GIVEN, Record, Trial
from etvsched.inputs.instances.formats import Instance
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT
from etvsched.sequencing import solve as exact
from etvsched.sequencing.costs.best_modes import route_cost, route_lateness
from etvsched.sequencing.precedence import legal_order
from etvsched.sequencing.problem import Problem
from etvsched.swarm import search as swarm
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.landscape import Objective
from etvsched.swarm.sequences import SequenceKeys
from etvsched.swarm.settings import ALGORITHMS, SwarmSettings
from etvsched.swarm.user_function import UserFunction
from etvsched.terminal.formulation import to_problem, to_schedule
from etvsched.terminal.legality import check_sequence
from etvsched.terminal.scenario import Scenario
from etvsched.terminal.schedule import Schedule

Sequenced = Scenario | Instance

_SEED_BITS = 48  # a spreadsheet keeps 15 digits


@dataclass(frozen=True, eq=False)
class Case:
    subject: Sequenced | BenchmarkFunction | UserFunction
    problem_key: str  # the subject's fingerprint
    solver: SwarmSettings
    seed: int
    labels: dict[str, Label] = field(default_factory=dict)
    time_limit: float = DEFAULT_TIME_LIMIT  # for the exact solver
    notice: float | None = None  # set when the tasks are replayed as they arrive

    @property
    def key(self) -> str:
        return fingerprint(self.problem_key, self.solver, self.seed, self.notice)

    def seed_of(self, trial: Trial) -> int:
        """The points of a sweep share their seeds, so that only the settings differ."""
        place = self.labels.get("function"), self.labels.get("dim")
        digest = fingerprint(self.seed, *place, trial.algorithm, trial.run)
        return int(digest, 16) % 2**_SEED_BITS

    def warm_up(self, algorithms: Sequence[str]) -> None:
        """Compile or load the kernels for these trials, so that no trial is charged for it."""
        swarms = sorted(set(algorithms) & set(ALGORITHMS))
        if isinstance(self.subject, Sequenced):
            problem = _problem_of(self)
            route_cost(problem, np.arange(problem.size))
            if EXACT in algorithms or "replan" in algorithms:
                exact.warm_up(problem)
            if swarms:
                _keys_of(self).order_of(np.zeros(problem.size))
        for algorithm in swarms:
            swarm.warm_up(self._objective(), algorithm)

    def run(self, trial: Trial, threads: int = 1) -> Record:
        self.warm_up([trial.algorithm])
        if trial.algorithm == EXACT:
            return self.solve()
        return self._search(trial, threads) if self.notice is None else self._replay(trial)

    def solve(self, stop: threading.Event | None = None) -> Record:
        solution = exact.solve(_problem_of(self), self.time_limit, stop)
        record = self._score(Trial(self.problem_key, EXACT, 1), solution.order, solution.objective)
        return replace(
            record,
            seconds=solution.seconds,
            lower_bound=record.result if solution.optimal else float(solution.lower_bound),
            optimal=bool(solution.optimal),
            time_limit=self.time_limit,
        )

    def score_given(self, order: Sequence[int]) -> Record:
        """Raises InputError unless the order is one that the vehicle may follow."""
        if isinstance(self.subject, Instance):
            _check_instance_order(self.subject, order)
        return self._score(Trial(self.problem_key, GIVEN, 1), np.array(order, np.int64))

    def score_table_order(self) -> Record:
        """The tasks as listed, each held back only until those that it must follow are done."""
        problem = _problem_of(self)
        order = legal_order(problem, np.arange(problem.size))
        return self._score(Trial(self.problem_key, GIVEN, 1), order)

    def _score(self, trial: Trial, order: Ints, claimed: float | None = None) -> Record:
        """Time an order with the plain timer, and hold a solver to the cost that it claimed."""
        assert isinstance(self.subject, Sequenced)
        if isinstance(self.subject, Scenario):
            schedule = to_schedule(self.subject, _problem_of(self), order.tolist())
            record = _record_of(trial, schedule)
        else:
            route = [self.subject.ids[job] for job in order]
            record = Record(*trial, float(route_cost(self.subject.problem, order)), route=route)
        if claimed is not None and not math.isclose(
            claimed, record.result, rel_tol=1e-7, abs_tol=1e-4
        ):
            raise RunError(
                f"{trial.algorithm} claimed {claimed} for a route that takes {record.result}. "
                "This is a fault in etvsched; please report it with your input"
            )
        return record

    def _objective(self) -> Objective:
        return _keys_of(self) if isinstance(self.subject, Sequenced) else self.subject

    def _search(self, trial: Trial, threads: int) -> Record:
        objective, seed = self._objective(), self.seed_of(trial)
        found = swarm.search(objective, trial.algorithm, self.solver, seed, threads)
        if isinstance(objective, SequenceKeys):
            record = self._score(trial, objective.order_of(found.x), found.cost)
        else:
            record = Record(*trial, found.cost, x=found.x)
        return replace(
            record,
            seed=seed,
            seconds=found.seconds,
            evaluations=found.evaluations,
            convergence_iteration=found.convergence_iteration,
            curve=np.array(found.curve, float),
        )

    def _replay(self, trial: Trial) -> Record:
        assert isinstance(self.subject, Scenario)
        seed = self.seed_of(trial)
        policy = create_policy(trial.algorithm, self.solver, seed)
        played = replay(self.subject, policy, self.notice or 0.0)
        return replace(
            _record_of(trial, played.schedule),
            seed=seed,
            seconds=sum(played.decision_seconds),
            slowest_decision=max(played.decision_seconds),
            departures=[step.start for step in played.schedule.steps],
        )


def _check_instance_order(instance: Instance, order: Sequence[int]) -> None:
    problem = instance.problem
    check_sequence(instance.ids, problem.precedence.tolist(), order, lambda *_: "the file says so")
    if problem.hard_deadlines and (late := route_lateness(problem, np.array(order, np.int64))):
        raise InputError(f"the route misses the hard time windows of {instance.name} by {late:g}")


def _record_of(trial: Trial, schedule: Schedule) -> Record:
    gates = [step.gate for step in schedule.steps]
    return Record(*trial, schedule.objective, route=schedule.route, gates=gates)


# Trials come case by case, and the matrices can be large: keep those of the last case only.
@lru_cache(maxsize=1)
def _problem_of(case: Any) -> Problem:
    return case.subject.problem if isinstance(case.subject, Instance) else to_problem(case.subject)


@lru_cache(maxsize=1)
def _keys_of(case: Case) -> SequenceKeys:
    return SequenceKeys(_problem_of(case))
