"""Dispatching by a plan for all known jobs, made anew when those change or an ETV fails."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from etvsched.simulation.arrivals import Backlog
from etvsched.simulation.dispatchers import Pick
from etvsched.simulation.policies.options import options_of
from etvsched.solvers.problem import Decision, Problem

Planner = Callable[[Problem, Mapping[int, int], int], list[Decision]]  # as `OrderSolver.replan`

_MOST_NEW_JOBS = 50  # the work on a plan grows with the jobs that are new, up to so many


class ReplanningPolicy:
    """An idle ETV gets its next job of the plan, once all that the job follows are begun."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._plan: deque[Pick] = deque()
        self._broken: tuple[int, ...] = ()  # when the plan was made

    def __call__(self, backlog: Backlog, idle: Sequence[int], fresh: bool = False) -> Pick | None:
        problem = backlog.problem
        number_of = {job: number for number, job in enumerate(backlog.jobs)}
        fresh = fresh or backlog.state.broken != self._broken
        if fresh := fresh or number_of.keys() != {each.job for each in self._plan}:
            self._replan(backlog, number_of)
        for etv in idle:
            planned = next((each for each in self._plan if each.etv == etv), None)
            if planned is None or number_of[planned.job] in problem.precedence[:, 1]:
                continue
            mode = problem.mode_of(number_of[planned.job], planned.gate, etv)
            # The job may have got another slot, or may no longer get past an outage.
            if mode is None or (
                problem.rules and options_of(problem, etv).finishes[mode] == np.inf
            ):
                if fresh:
                    continue
                return self(backlog, idle, fresh=True)
            self._plan.remove(planned)
            return planned
        return None

    def _replan(self, backlog: Backlog, number_of: dict[int, int]) -> None:
        last = {number_of[each.job]: each.etv for each in self._plan if each.job in number_of}
        new_jobs = min(max(len(number_of) - len(last), 1), _MOST_NEW_JOBS)
        jobs, gates = backlog.jobs, backlog.problem.modes["gate"].tolist()
        decisions = self._planner(backlog.problem, last, new_jobs)
        self._plan = deque(Pick(etv, jobs[job], gates[mode]) for etv, job, mode in decisions)
        self._broken = backlog.state.broken
