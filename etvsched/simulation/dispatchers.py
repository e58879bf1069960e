"""Who tells an idle ETV what to do next: a policy that sees the backlog, or a fixed plan."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from etvsched.model.placed import with_slots
from etvsched.model.rail import Assignment
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.state import State
from etvsched.model.task import Task
from etvsched.simulation.arrivals import Arrivals, Backlog
from etvsched.solvers.formulation import assignment_of


class Pick(NamedTuple):
    """A policy's answer. All three count from 0."""

    etv: int
    job: int  # its index in the scenario
    gate: int  # its place among the entrances, or the exits


# From the backlog and the idle ETVs, counted from 0, to a job for one of them, or None for none.
Policy = Callable[[Backlog, Sequence[int]], Pick | None]


class Instruction(NamedTuple):
    """That an ETV is to do a task next."""

    job: int
    task: Task  # as planned, and with its slot
    assignment: Assignment
    ready: float  # s: when it is expected that loading can start


class Dispatcher(Protocol):
    """Gives out the tasks of one simulation. Times are seconds from the start of the day."""

    news: Sequence[float]  # the moments at which it may have new work
    decision_seconds: list[float]  # the computer's time for each decision

    def instruct(
        self, now: float, idle: Sequence[int], state: Callable[[], State]
    ) -> Instruction | None:
        """For one of the `idle` ETVs, counted from 0; or None if they all stay idle."""

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        """Its last instruction is followed. Returns the tasks that must be unloaded before."""


class PolicyDispatcher(Dispatcher):
    """Asks a policy whenever a known task waits."""

    def __init__(self, scenario: Scenario, arrivals: Arrivals, policy: Policy) -> None:
        self._scenario, self._arrivals, self._policy = scenario, arrivals, policy
        self.news, self.decision_seconds = arrivals.releases.news, []

    def instruct(
        self, now: float, idle: Sequence[int], state: Callable[[], State]
    ) -> Instruction | None:
        backlog = self._arrivals.backlog(now, state)
        if backlog is None:
            return None
        started = time.perf_counter()
        pick = self._policy(backlog, idle)
        self.decision_seconds.append(time.perf_counter() - started)
        if pick is None:
            return None
        etv, job, gate = pick
        chosen = assignment_of(self._scenario, self._scenario.tasks[job], etv, gate)
        task, assignment = self._arrivals.place(job, chosen, now)
        return Instruction(job, task, assignment, float(backlog.releases[job]))

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        return self._arrivals.begin(job, expected_finish)


class PlanDispatcher(Dispatcher):
    """The policy `plan`: each ETV keeps the tasks, order, gates and slots of a complete route.

    A task waits only for tasks that come before it in the route, so there is no deadlock.
    """

    def __init__(self, scenario: Scenario, plan: Route) -> None:
        self._placed = with_slots(scenario, plan) if scenario.stock else scenario
        self.news, self.decision_seconds = (), []
        self._queues: list[deque[Instruction]] = [deque() for _ in scenario.starts]
        etvs = plan.etvs or [1] * len(plan.ids)
        for task_id, etv, gate in zip(plan.ids, etvs, plan.gates, strict=True):
            task = self._placed.tasks[job := scenario.index_of[task_id]]
            instruction = Instruction(job, task, Assignment(etv, gate), task.release or 0.0)
            self._queues[etv - 1].append(instruction)

    def instruct(
        self, now: float, idle: Sequence[int], state: Callable[[], State]
    ) -> Instruction | None:
        for etv in idle:
            if self._queues[etv]:
                return self._queues[etv].popleft()
        return None

    def begin(self, job: int, expected_finish: float) -> Sequence[str]:
        return [self._placed.ids[earlier] for earlier in self._placed.predecessors[job]]
