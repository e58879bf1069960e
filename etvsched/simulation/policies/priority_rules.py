"""Dispatching by a priority rule. The job with the least value goes first; ties go by arrival."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from etvsched.arrays import Floats
from etvsched.simulation.arrivals import Backlog
from etvsched.simulation.policies.options import options_of
from etvsched.solvers.deadline import NEVER, Deadline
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

    It takes the gate that ends the job soonest, and never waits for a release or for the end of an
    outage while there is other work.
    It leaves alone what another ETV, even a busy one, would end sooner: otherwise they would keep
    pushing each other along the rail.
    """

    rule: Rule
    own_clock: bool = False  # whether to count time from the decision, for a lone ETV
    deadline: Deadline = NEVER  # on the computer's clock; after it, a call raises `OutOfTimeError`

    def __call__(self, backlog: Backlog, idle: Sequence[int]) -> Decision | None:
        self.deadline.check()
        problem = backlog.problem
        if self.own_clock:
            problem = problem.from_time(problem.starts["free"][0])
        unblocked = np.bincount(problem.precedence[:, 1], minlength=problem.size) == 0
        options = [options_of(problem, etv) for etv in range(problem.etvs)]
        soonest, picks = [problem.least_of_job(each.finishes) for each in options], []
        for etv in idle:
            load_starts, finishes = options[etv]
            possible = unblocked & (soonest[etv] <= np.minimum.reduce(soonest))
            possible &= soonest[etv] < np.inf
            released = possible & (problem.release <= problem.starts["free"][etv])
            candidates = (released if released.any() else possible).nonzero()[0]
            if len(candidates):
                values = self.rule(problem, problem.least_of_job(load_starts))
                job = int(candidates[values[candidates].argmin()])
                first, end = problem.first_mode[job : job + 2].tolist()
                mode = first + int(finishes[first:end].argmin())
                arrival = problem.arrivals(etv)[mode] if len(idle) > 1 else 0.0
                picks.append((finishes[mode], arrival, Decision(etv, job, mode)))
        return min(picks)[-1] if picks else None
