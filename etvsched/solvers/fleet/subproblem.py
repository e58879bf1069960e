"""Consecutive jobs of a plan, cut out as a window for the annealing, and put back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.solvers.fleet.arrays import Window
from etvsched.solvers.fleet.moves import Sequences
from etvsched.solvers.fleet.plan import Plan, plan_of


class Successors(NamedTuple):
    """The jobs after a window that a delay would reach: those before their ETV is next idle."""

    jobs: int  # how many
    penalty: float  # the rise of the objective's penalties, for each second of delay
    end_the_day: bool  # whether the delay would reach the end of some ETV's work


@dataclass(frozen=True, eq=False)
class Subproblem:
    """The jobs of a plan that are loaded `begin`-th to before `end`-th, and their surroundings.

    The job that each ETV has next when the window opens is its source, and so stays: all that
    went before was timed with that job's operation as a rival for the rail.
    """

    plan: Plan
    begin: int
    end: int
    window: Window
    spans: list[tuple[int, int]]  # the places of each of the plan's sequences that may change

    @classmethod
    def of(cls, plan: Plan, begin: int, end: int) -> "Subproblem":
        problem, data, log = plan.problem, plan.data, plan.log
        step = plan.steps[data.modes[plan.loadings[begin]["mode"]]["job"], 0]
        window = plan.window_at(step, end - begin)
        done = np.bincount(log["etv"][:step], minlength=problem.etvs)  # operations
        ends = np.bincount(plan.loadings["etv"][:end], minlength=problem.etvs)
        spans = []
        for etv, modes in enumerate(plan.sequences):
            first = min(done[etv] // 2 + 1, ends[etv]) if begin else 0
            if first:
                _set_source(plan, window, etv, first - 1, done[etv])
            sink = data.source_of(etv) + 1
            data.set_sentinel(sink, modes[ends[etv]] if ends[etv] < len(modes) else None)
            length = window.summaries[etv]["length"] = ends[etv] - first + 2
            window.sequences[etv, 1:length] = np.append(modes[first : ends[etv]], sink)
            spans.append((first, ends[etv]))
        return cls(plan, begin, end, window, spans)

    @property
    def is_last(self) -> bool:
        return self.end == self.plan.problem.size

    @property
    def jobs(self) -> Ints:
        return self.plan.data.modes["job"][self.plan.loadings["mode"][self.begin : self.end]]

    @property
    def sinks(self) -> Records:
        """The mode that each ETV has next after the window."""
        return self.plan.data.modes[self.window.sequences[:, 0] + 1]

    def sink_arrivals(self) -> Floats:
        """When each ETV of the plan could be at its sink, or else ends its work."""
        plan, modes, arrivals = self.plan, self.plan.data.modes, []
        for etv, (own, (_, end)) in enumerate(zip(plan.sequences, self.spans, strict=True)):
            last = modes[own[end - 1] if end else plan.data.source_of(etv)]
            arrival = plan.finish[last["job"]] if end else plan.problem.starts[etv]["free"]
            arrivals.append(arrival + _empty_moves(plan, last, modes[own[end : end + 1]]).sum())
        return np.array(arrivals)

    def durations_after(self) -> Floats:
        """Each ETV's time from its sink to the end of its work, if it never had to wait."""
        plan, durations = self.plan, []
        for own, (_, end) in zip(plan.sequences, self.spans, strict=True):
            modes = plan.data.modes[own[end:]]
            jobs = modes["charge_in"].sum() + modes["charge_out"].sum()
            durations.append(jobs + _empty_moves(plan, modes[:-1], modes[1:]).sum())
        return np.array(durations)

    def successors(self) -> Successors:
        plan, problem = self.plan, self.plan.problem
        jobs, penalty, end_the_day = 0, 0.0, self.is_last
        for own, (_, end) in zip(plan.sequences, self.spans, strict=True):
            later = plan.data.modes["job"][own[end:]]
            awaited = plan.log["start"][plan.steps[later, 0]] <= problem.release[later]
            reached = later[: awaited.argmax()] if awaited.any() else later
            jobs += len(reached)
            penalty += problem.penalties.of_delay(plan.finish, reached)
            end_the_day |= len(later) > 0 and not awaited.any()
        return Successors(jobs, penalty, end_the_day)

    def put_back(self, found: Sequences) -> Plan | None:
        """The whole plan with these sequences in the window, timed anew."""
        whole = [
            np.concatenate([own[:first], modes[1 : summary["length"] - 1], own[end:]])
            for own, (first, end), modes, summary in zip(
                self.plan.sequences, self.spans, found.modes, found.summaries, strict=True
            )
        ]
        return plan_of(self.plan.problem, self.plan.data, whole)


def _set_source(plan: Plan, window: Window, etv: int, place: int, done: int) -> None:
    """Make the job at `place` the source of an ETV that has `done` so many operations."""
    data, own, summary = plan.data, plan.sequences[etv], window.summaries[etv]
    data.set_sentinel(data.source_of(etv), own[place])
    source, summary["cursor"] = data.modes[own[place]], done - 2 * place
    if done:
        last, unloaded = data.modes[own[(done - 1) // 2]], (done - 1) % 2
        side = "to" if unloaded else "from"
        summary["layer"], summary["column"] = last[f"{side}_layer"], last[f"{side}_column"]
        started = plan.log["start"][plan.steps[last["job"], unloaded]]
        summary["free"] = started + last["handling"]
    summary["source_end"] = summary["free"]
    layer, column = summary["layer"], summary["column"]
    for side in ("from", "to")[summary["cursor"] :]:
        to_layer, to_column = source[f"{side}_layer"], source[f"{side}_column"]
        move = data.kinematics.travel(to_layer - layer, to_column - column)
        summary["source_end"] += move + source["handling"]
        layer, column = to_layer, to_column


def _empty_moves(plan: Plan, before: Records, after: Records) -> Floats:
    layers = after["from_layer"] - before["to_layer"]
    return plan.problem.kinematics.travel(layers, after["from_column"] - before["to_column"])
