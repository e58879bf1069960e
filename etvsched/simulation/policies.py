"""The policies for one ETV: each picks the next job from those that are known."""

from collections import deque
from collections.abc import Callable

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.simulation.choice import MOST_NEW_JOBS, PRIORITIES, REPLAN, PolicyChoice
from etvsched.simulation.outlook import Outlook
from etvsched.simulation.priorities import Priority, Waiting, first_by
from etvsched.solvers.precedence import legal_order
from etvsched.solvers.random_keys.sequences import SequenceKeys
from etvsched.solvers.sequencing.costs.best_modes import best_modes
from etvsched.solvers.sequencing.improve import REPLAN_WORK, improve

# The job's number in the shift, and which of its modes to use, counted from 0.
Policy = Callable[[Outlook], tuple[int, int]]


def create_policy(choice: PolicyChoice) -> Policy:
    """A policy for one replay."""
    if choice.name in PRIORITIES:
        return lambda outlook: _by_priority(outlook, PRIORITIES[choice.name])
    if choice.name == REPLAN:
        return _Planner(_improve_last_plan)
    minimise = choice.minimiser()

    def plan_by_algorithm(problem: SequencingProblem, _last_plan: Ints, _new_jobs: int) -> Ints:
        keys = SequenceKeys(problem)
        return keys.order_of(minimise(keys))

    return _Planner(plan_by_algorithm)


def _by_priority(outlook: Outlook, priority: Priority) -> tuple[int, int]:
    """The first job by priority, through the gate that ends it soonest."""
    problem = outlook.problem
    release = np.repeat(problem.release, np.diff(problem.first_mode))
    load_start = np.maximum(problem.travel[problem.start, problem.origin], release)
    waiting = Waiting(
        load_start=np.minimum.reduceat(load_start, problem.first_mode[:-1]),
        due=problem.due,
        released=problem.release == 0,
        possible=np.bincount(problem.precedence[:, 1], minlength=problem.size) == 0,
    )
    job, finishes = first_by(priority, waiting), load_start + problem.duration
    mode = np.argmin(finishes[problem.first_mode[job] : problem.first_mode[job + 1]])
    return int(outlook.jobs[job]), int(mode)


def _improve_last_plan(problem: SequencingProblem, last_plan: Ints, new_jobs: int) -> Ints:
    work = REPLAN_WORK * min(new_jobs, MOST_NEW_JOBS)
    return improve(problem, legal_order(problem, last_plan), work)


class _Planner:
    """Plans all known jobs, and follows that plan until another job becomes known."""

    def __init__(self, plan: Callable[[SequencingProblem, Ints, int], Ints]) -> None:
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
