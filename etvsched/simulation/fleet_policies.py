"""The policies for a fleet: each gives one idle ETV a known job, or leaves them all idle."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.simulation.arrivals import Outlook
from etvsched.simulation.choice import MOST_NEW_JOBS, PRIORITIES, REPLAN, PolicyChoice
from etvsched.simulation.priorities import Priority, Waiting, first_by
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.fleet.replanning import replan
from etvsched.solvers.problem import Problem
from etvsched.solvers.random_keys.fleet import FleetKeys


class Decision(NamedTuple):
    etv: int  # counted from 0
    job: int  # in the outlook
    mode: int


Policy = Callable[[Outlook, Sequence[int]], Decision | None]


def create_policy(choice: PolicyChoice) -> Policy:
    """A policy for one replay."""
    if choice.name in PRIORITIES:
        return lambda outlook, idle: _by_priority(outlook.problem, idle, PRIORITIES[choice.name])
    if choice.name == REPLAN:
        return _Planner(lambda problem, last, new: replan(problem, last, min(new, MOST_NEW_JOBS)))
    minimise = choice.minimiser()

    def plan_by_algorithm(problem: Problem, _last: dict[int, int], _new: int) -> Plan:
        keys = FleetKeys(problem)
        return keys.plan_of(minimise(keys))

    return _Planner(plan_by_algorithm)


def _by_priority(problem: Problem, idle: Sequence[int], priority: Priority) -> Decision | None:
    """Each idle ETV picks its first job. The one that would end it soonest sets off.

    An ETV leaves alone what another one, even a busy one, would end sooner. Otherwise they would
    keep pushing each other along the rail.
    """
    unblocked = np.bincount(problem.precedence[:, 1], minlength=problem.size) == 0
    arrivals, finishes = zip(*(_times(problem, etv) for etv in range(problem.etvs)), strict=True)
    soonest, picks = problem.least_of_job(np.min(finishes, axis=0)), []
    for etv in idle:
        waiting = Waiting(
            load_start=np.maximum(problem.least_of_job(arrivals[etv]), problem.release),
            due=problem.due,
            released=problem.release <= problem.stations["free"][etv],
            possible=unblocked & (problem.least_of_job(finishes[etv]) <= soonest),
        )
        if waiting.possible.any():
            job = first_by(priority, waiting)
            first, end = problem.first_mode[job : job + 2]
            mode = int(first + finishes[etv][first:end].argmin())
            picks.append((finishes[etv][mode], arrivals[etv][mode], Decision(etv, job, mode)))
    return min(picks)[-1] if picks else None


def _times(problem: Problem, etv: int) -> tuple[Floats, Floats]:
    """For each mode as the ETV's next one: its arrival, and the finish."""
    arrivals = problem.arrivals(etv)
    direct = np.maximum(arrivals, problem.release[problem.job_of_mode]) + problem.durations
    unloaded = problem.clear_from(etv, problem.modes["to_column"]) + problem.kinematics.handling
    return arrivals, np.maximum(direct, unloaded)


class _Step(NamedTuple):
    job: int  # in the shift
    etv: int
    gate: int


class _Planner:
    """Plans all known jobs, and follows that plan until they change.

    The function that plans gets the ETV of each job of the last plan, in order, and the number of
    new jobs.
    """

    def __init__(self, plan: Callable[[Problem, dict[int, int], int], Plan]) -> None:
        self._plan = plan
        self._steps: deque[_Step] = deque()

    def __call__(self, outlook: Outlook, idle: Sequence[int]) -> Decision | None:
        problem = outlook.problem
        number_of = {job: number for number, job in enumerate(outlook.jobs.tolist())}
        if number_of.keys() != {step.job for step in self._steps}:
            self._renew(outlook, number_of)
        for etv in idle:
            step = next((step for step in self._steps if step.etv == etv), None)
            if step is None or number_of[step.job] in problem.precedence[:, 1]:
                continue
            mode = problem.mode_of(number_of[step.job], step.gate, etv)
            if mode is None:  # the job has got another slot
                self._renew(outlook, number_of)
                return self(outlook, idle)
            self._steps.remove(step)
            return Decision(etv, number_of[step.job], mode)
        return None

    def _renew(self, outlook: Outlook, number_of: dict[int, int]) -> None:
        last = {number_of[step.job]: step.etv for step in self._steps if step.job in number_of}
        plan = self._plan(outlook.problem, last, max(len(number_of) - len(last), 1))
        modes = plan.tables.modes[plan.loads["mode"]]
        steps = outlook.jobs[modes["job"]], plan.loads["etv"], modes["gate"]
        self._steps = deque(map(_Step, *(column.tolist() for column in steps)))
