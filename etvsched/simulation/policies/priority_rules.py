"""Dispatching by a priority rule. The job with the least value goes first; ties go by arrival."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from etvsched.arrays import Floats
from etvsched.simulation.arrivals import Backlog
from etvsched.simulation.dispatchers import Pick
from etvsched.simulation.policies.options import options_of
from etvsched.solvers.deadline import NEVER, Deadline

Times = TypeVar("Times", float, Floats)  # of one job, or of each known job


class Rule(Protocol):
    """A job's value, from a zero, how soon the ETV could start to load it, and its due time."""

    def __call__(self, zero: Times, load_start: Times, due: Times) -> Times: ...


def by_arrival(zero: Times, load_start: Times, due: Times) -> Times:
    return zero


def by_nearness(zero: Times, load_start: Times, due: Times) -> Times:
    return load_start


def by_due_time(zero: Times, load_start: Times, due: Times) -> Times:
    return due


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

    def __call__(self, backlog: Backlog, idle: Sequence[int]) -> Pick | None:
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
                values = self.rule(
                    np.zeros(problem.size), problem.least_of_job(load_starts), problem.due
                )
                job = int(candidates[values[candidates].argmin()])
                first, end = problem.first_mode[job : job + 2].tolist()
                mode = first + int(finishes[first:end].argmin())
                arrival = problem.arrivals(etv)[mode] if len(idle) > 1 else 0.0
                pick = Pick(etv, backlog.jobs[job], int(problem.modes["gate"][mode]))
                picks.append((finishes[mode], arrival, pick))
        return min(picks)[-1] if picks else None
