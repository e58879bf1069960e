"""A solution of the fleet's search: every operation, timed by the separation times alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import helper, kernel
from etvsched.solvers.fleet.arrays import SearchData, Weights, Window
from etvsched.solvers.fleet.evaluation import Evaluation, evaluate
from etvsched.solvers.fleet.transitions import apply_transition, best_transition, new_memo
from etvsched.solvers.incumbent import Cost
from etvsched.solvers.precedence import legalised
from etvsched.solvers.problem import Decision, Problem


@dataclass(frozen=True, eq=False)
class Plan:
    """The timer makes it a schedule, with the ETVs' moves. For two ETVs the times are the same."""

    problem: Problem
    data: SearchData
    log: Records  # (2n,) the ETV, mode and start of each operation, by their starts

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
        return self.log["start"][self.steps[:, 1]] + self.problem.kinematics.handling

    @cached_property
    def cost(self) -> Cost:
        problem = self.problem
        tardiness = np.maximum(self.finish - problem.due, 0.0).sum()
        wait = (self.log["start"][self.steps[:, 0]] - problem.release).sum()
        objective = self.finish.max() + problem.lateness_weight * tardiness
        return Cost(float(objective), float(wait) if problem.waits_count else 0.0)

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
    return Plan(problem, data, out.log) if _evaluate_all(data, window, out) else None


def plan_by_order(problem: Problem, data: SearchData, order: Ints, etv_of_job: Ints) -> Plan:
    """With the quickest gates. A job is put off until all that it must follow are done."""
    window = Window.at_start(problem, data, problem.size)
    _fill(data, new_memo(), window, problem.first_mode, legalised(data.links, order), etv_of_job)
    out = Evaluation.empty(problem.etvs, problem.size)
    _evaluate_all(data, window, out)
    return Plan(problem, data, out.log)


@helper
def fill(
    data: SearchData, memo: Records, window: Window, first_mode: Ints, order: Ints, etv_of_job: Ints
) -> None:
    """Write all jobs into the sequences of `Window.at_start`, in order, with the quickest gates."""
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
        summary["duration"] = 0.0
        for place in range(1, summary["length"]):
            transition = best_transition(data, memo, etv, sequence[place - 1], sequence[place])
            apply_transition(data, sequence, place, transition)
            summary["duration"] += transition["time"]


@kernel
def _fill(
    data: SearchData, memo: Records, window: Window, first_mode: Ints, order: Ints, etv_of_job: Ints
) -> None:
    fill(data, memo, window, first_mode, order, etv_of_job)


@kernel
def _evaluate_all(data: SearchData, window: Window, out: Evaluation) -> bool:
    return evaluate(data, window, Weights(0.0, 0.0, 0.0, 0.0), np.inf, out) < np.inf
