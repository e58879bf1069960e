"""Ways to pick the next job from those that are known."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from etvsched.algorithms import NAMES, runner_of
from etvsched.arrays import Floats, Ints
from etvsched.dispatch.outlook import Outlook
from etvsched.sequencing.costs.best_modes import best_modes
from etvsched.sequencing.local_search.cooling import REPLAN_WORK, improve
from etvsched.sequencing.precedence import legal_order
from etvsched.sequencing.problem import Problem
from etvsched.swarm.search import Runner
from etvsched.swarm.sequences import SequenceKeys
from etvsched.swarm.settings import SwarmSettings

# The job's number in the shift, and which of its modes to use, counted from 0.
Policy = Callable[[Outlook], tuple[int, int]]

PLANNING_EVALUATIONS = 20_000  # a swarm's budget for one plan, unless the settings give one
_MOST_WORK_UNITS = 50


@dataclass(frozen=True)
class PolicyChoice:
    name: str
    settings: SwarmSettings
    seed: int
    runner: Runner | None = None  # of the algorithm that makes each plan, if the name is one's

    def create(self) -> Policy:
        return create_policy(self.name, self.settings, self.seed, self.runner)


def create_policy(
    name: str, settings: SwarmSettings, seed: int, runner: Runner | None = None
) -> Policy:
    """A policy for one replay."""
    if name in _PRIORITIES:
        return lambda outlook: _by_priority(outlook, _PRIORITIES[name])
    if name == "replan":
        return _Planner(_improve_last_plan)
    budgeted = replace(settings, evaluations=settings.evaluations or PLANNING_EVALUATIONS)
    seeds, planner = np.random.default_rng(seed), runner or runner_of(name)

    def plan_by_swarm(problem: Problem, _last_plan: Ints, _new_jobs: int) -> Ints:
        keys = SequenceKeys(problem)
        return keys.order_of(planner.search(keys, budgeted, int(seeds.integers(2**63))).x)

    return _Planner(plan_by_swarm)


def _loading_starts(problem: Problem) -> Floats:
    """For each mode, how soon its loading could start."""
    release = np.repeat(problem.release, np.diff(problem.first_mode))
    return np.maximum(problem.travel[problem.start, problem.origin], release)


_PRIORITIES: dict[str, Callable[[Problem], Floats]] = {
    "fifo": lambda problem: np.zeros(problem.size),
    "nearest": lambda problem: np.minimum.reduceat(
        _loading_starts(problem), problem.first_mode[:-1]
    ),
    "due": lambda problem: problem.due,
}
POLICIES = (*_PRIORITIES, "replan", *NAMES)


def _by_priority(outlook: Outlook, priority: Callable[[Problem], Floats]) -> tuple[int, int]:
    """The first job by priority, then by arrival, through the gate that ends it soonest."""
    problem = outlook.problem
    ready = np.setdiff1d(np.arange(problem.size), problem.precedence[:, 1])
    released = ready[problem.release[ready] == 0]
    candidates = released if len(released) else ready  # never wait while there is work
    job = candidates[np.argmin(priority(problem)[candidates])]
    finishes = _loading_starts(problem) + problem.duration
    mode = np.argmin(finishes[problem.first_mode[job] : problem.first_mode[job + 1]])
    return int(outlook.jobs[job]), int(mode)


def _improve_last_plan(problem: Problem, last_plan: Ints, new_jobs: int) -> Ints:
    work = REPLAN_WORK * min(new_jobs, _MOST_WORK_UNITS)
    return improve(problem, legal_order(problem, last_plan), work)


class _Planner:
    """Plans all known jobs, and follows that plan until another job becomes known."""

    def __init__(self, plan: Callable[[Problem, Ints, int], Ints]) -> None:
        self._plan = plan
        self._steps: deque[tuple[int, int]] = deque()

    def __call__(self, outlook: Outlook) -> tuple[int, int]:
        problem = outlook.problem
        if new_jobs := problem.size - len(self._steps):
            unplanned = {job: number for number, job in enumerate(outlook.jobs.tolist())}
            planned = [unplanned.pop(job) for job, _ in self._steps]
            order = self._plan(problem, np.array([*planned, *unplanned.values()]), new_jobs)
            modes = best_modes(problem, order) - problem.first_mode[order]
            self._steps = deque(zip(outlook.jobs[order].tolist(), modes.tolist(), strict=True))
        return self._steps.popleft()
