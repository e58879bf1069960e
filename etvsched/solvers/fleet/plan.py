"""A solution of the fleet's search: every operation, timed by the separation times alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import helper, kernel
from etvsched.solvers.fleet.arrays import SearchData, Weights, Window
from etvsched.solvers.fleet.evaluation import Evaluation, evaluate, redo
from etvsched.solvers.fleet.list_scheduling import choose_gates
from etvsched.solvers.fleet.transitions import (
    apply_transition,
    best_transition,
    new_memo,
    transition_time,
)
from etvsched.solvers.incumbent import Cost
from etvsched.solvers.precedence import legalised
from etvsched.solvers.problem import Decision, Problem
from etvsched.solvers.rule_arrays import RuleState


@dataclass(frozen=True, eq=False)
class Plan:
    """The timer makes it a schedule, with the ETVs' moves. For two ETVs the times are the same."""

    problem: Problem
    data: SearchData
    log: Records  # (2n,) the ETV, mode and start of each operation, by their starts
    rules: RuleState | None  # before its first operation, with what its timing has learnt

    @cached_property
    def jobs(self) -> Ints:
        """Of each operation."""
        return self.data.modes["job"][self.log["mode"]]

    @cached_property
    def steps(self) -> Ints:
        """(n, 2): where in the log each job is loaded, and unloaded."""
        steps, places = np.empty((self.problem.size, 2), np.int64), np.arange(len(self.log))
        steps[self.jobs[::-1], 0], steps[self.jobs, 1] = places[::-1], places  # the last one stays
        return steps

    @cached_property
    def loadings(self) -> Records:
        """The part of the log that loads."""
        return self.log[self.steps[self.jobs, 0] == np.arange(len(self.log))]

    @cached_property
    def sequences(self) -> list[Ints]:
        """The modes of each ETV, in its order."""
        loadings = self.loadings
        return [loadings["mode"][loadings["etv"] == etv] for etv in range(self.problem.etvs)]

    @property
    def decisions(self) -> list[Decision]:
        """By the start of loading."""
        etvs, modes = self.loadings["etv"], self.loadings["mode"]
        jobs = self.data.modes["job"][modes]
        return list(map(Decision, etvs.tolist(), jobs.tolist(), modes.tolist()))

    @cached_property
    def finish(self) -> Floats:
        """When each job's unloading ends."""
        unloadings = self.log[self.steps[:, 1]]
        return unloadings["start"] + self.data.modes["handling"][unloadings["mode"]]

    @cached_property
    def cost(self) -> Cost:
        problem = self.problem
        wait = (self.log["start"][self.steps[:, 0]] - problem.release).sum()
        objective = max(self.finish.max(), problem.least_makespan) + problem.penalties.total(
            self.finish
        )
        return Cost(float(objective), float(wait) if problem.waits_count else 0.0)

    def window_at(self, step: int, room: int) -> Window:
        """Empty sequences, with the finishes and the gates as they are before a step of the log."""
        window = Window.at_start(self.problem, self.data, room)
        if step:
            window = window._replace(clock=float(self.log["start"][step - 1]))
        if self.rules:
            _redo(self.data, window := window._replace(rules=self.rules.copy()), self.log[:step])
        return window._replace(finish=np.where(self.steps[:, 1] < step, self.finish, np.inf))

    def or_better(self, other: "Plan | None") -> "Plan":
        """The other plan if it costs less, else this one."""
        return other if other and other.cost.beats(self.cost) else self


def plan_of(problem: Problem, data: SearchData, sequences: Sequence[Ints]) -> Plan | None:
    """From the modes of each ETV. None if the ETVs would wait for each other for ever."""
    window = Window.at_start(problem, data, max(map(len, sequences)))
    for etv, modes in enumerate(sequences):
        window.sequences[etv, 1 : len(modes) + 2] = np.append(modes, data.source_of(etv) + 1)
        window.summaries[etv]["length"] = len(modes) + 2
    out = Evaluation.empty(problem.etvs, problem.size)
    feasible = _evaluate_all(data, window, problem.last_release, out)
    return Plan(problem, data, out.log, window.rules) if feasible else None


def plan_by_order(problem: Problem, data: SearchData, order: Ints, etv_of_job: Ints) -> Plan:
    """With gates as `fill` chooses them. A job is put off until all that it follows are done."""
    window = Window.at_start(problem, data, problem.size)
    out, order = Evaluation.empty(problem.etvs, problem.size), legalised(data.links, order)
    _fill(data, new_memo(), window, problem.first_mode, order, etv_of_job, out.etvs)
    feasible = _evaluate_all(data, window, problem.last_release, out)
    assert feasible, "sequences that follow one legal order cannot deadlock"
    return Plan(problem, data, out.log, window.rules)


@helper
def fill(
    data: SearchData,
    memo: Records,
    window: Window,
    first_mode: Ints,
    order: Ints,
    etv_of_job: Ints,
    etvs: Records,
) -> None:
    """Write all jobs into the sequences of `Window.at_start`, in order.

    They get the quickest gates, or under rules those of list scheduling, for which `etvs` is
    scratch space.
    """
    sequences, summaries = window.sequences, window.summaries
    for etv in range(len(summaries)):
        summaries[etv]["length"] = 1
    for job in order:
        etv = etv_of_job[job]
        mode = first_mode[job]
        while not data.modes[mode]["etvs"] >> etv & 1:
            mode += 1
        sequences[etv, summaries[etv]["length"]] = mode
        summaries[etv]["length"] += 1
    for etv in range(len(summaries)):
        sequence, summary = sequences[etv], summaries[etv]
        sequence[summary["length"]] = sequence[0] + 1  # the sink is kept next to the source
        summary["length"] += 1
    chosen = choose_gates(window.rules, data, window, first_mode, etvs)
    for etv in range(len(summaries)):
        sequence, duration = sequences[etv], 0.0
        for place in range(1, summaries[etv]["length"]):
            if chosen:
                duration += transition_time(data, sequence[place - 1], sequence[place])
            else:
                transition = best_transition(data, memo, etv, sequence[place - 1], sequence[place])
                apply_transition(data, sequence, place, transition)
                duration += transition["time"]
        summaries[etv]["duration"] = duration


@kernel
def _fill(
    data: SearchData,
    memo: Records,
    window: Window,
    first_mode: Ints,
    order: Ints,
    etv_of_job: Ints,
    etvs: Records,
) -> None:
    fill(data, memo, window, first_mode, order, etv_of_job, etvs)


@kernel
def _redo(data: SearchData, window: Window, log: Records) -> None:
    redo(data, window, log)


@kernel
def _evaluate_all(data: SearchData, window: Window, last_release: float, out: Evaluation) -> bool:
    return evaluate(data, window, Weights(0.0, 0.0, 0.0, 0.0), np.inf, last_release, out) < np.inf
