"""Dispatching by a priority rule. The job with the least value goes first; ties go by arrival."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from etvsched.arrays import Floats
from etvsched.simulation.arrivals import Backlog
from etvsched.solvers.problem import Decision, Problem

# From the known jobs, and how soon one ETV could start loading each, to a value for each.
Rule = Callable[[Problem, Floats], Floats]


def by_arrival(problem: Problem, load_starts: Floats) -> Floats:
    return np.zeros(problem.size)


def by_nearness(problem: Problem, load_starts: Floats) -> Floats:
    return load_starts


def by_due_time(problem: Problem, load_starts: Floats) -> Floats:
    return problem.due


@dataclass(frozen=True)
class PriorityPolicy:
    """Each idle ETV picks its first job by the rule. The one that would end it soonest sets off.

    It takes the gate that ends the job soonest, and never waits for a release while there is work.
    It leaves alone what another ETV, even a busy one, would end sooner: otherwise they would keep
    pushing each other along the rail.
    """

    rule: Rule
    own_clock: bool = False  # whether to count time from the decision, for a lone ETV

    def __call__(self, backlog: Backlog, idle: Sequence[int]) -> Decision | None:
        problem = backlog.problem
        if self.own_clock:
            problem = problem.from_time(problem.starts["free"][0])
        unblocked = np.bincount(problem.precedence[:, 1], minlength=problem.size) == 0
        arrivals, finishes = zip(*(_times(problem, v) for v in range(problem.etvs)), strict=True)
        soonest, picks = [problem.least_of_job(each) for each in finishes], []
        for etv in idle:
            possible = unblocked & (soonest[etv] <= np.minimum.reduce(soonest))
            released = possible & (problem.release <= problem.starts["free"][etv])
            candidates = (released if released.any() else possible).nonzero()[0]
            if len(candidates):
                load_starts = np.maximum(problem.least_of_job(arrivals[etv]), problem.release)
                job = int(candidates[self.rule(problem, load_starts)[candidates].argmin()])
                first, end = problem.first_mode[job : job + 2].tolist()
                mode = first + int(finishes[etv][first:end].argmin())
                picks.append((finishes[etv][mode], arrivals[etv][mode], Decision(etv, job, mode)))
        return min(picks)[-1] if picks else None


def _times(problem: Problem, etv: int) -> tuple[Floats, Floats]:
    """For each mode as the ETV's next one: its arrival at the origin, and the finish."""
    arrivals = problem.arrivals(etv)
    direct = np.maximum(arrivals, problem.release[problem.job_of_mode]) + problem.durations
    if problem.etvs == 1:
        return arrivals, direct
    unloaded = problem.clear_from(etv, problem.modes["to_column"]) + problem.kinematics.handling
    return arrivals, np.maximum(direct, unloaded)
