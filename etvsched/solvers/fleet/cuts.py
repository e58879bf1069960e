"""A run of a plan's jobs, cut out as a window for the annealing, and put back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.solvers.fleet.moves import Routes
from etvsched.solvers.fleet.plan import Plan, plan_of, whole_window
from etvsched.solvers.fleet.tables import Window
from etvsched.solvers.problem import Records


class Sequel(NamedTuple):
    """The jobs after a window that a delay would reach: their ETV awaits no release before them."""

    jobs: int
    late: int
    ends_the_day: bool


@dataclass(frozen=True, eq=False)
class Cut:
    """It holds the jobs from the `begin`-th load of the plan to before the `end`-th.

    Each ETV's next operation at the cut belongs to its head, and stays: all that went before was
    timed with that one in view.
    """

    plan: Plan
    begin: int
    end: int
    window: Window
    spans: list[tuple[int, int]]  # the part of each whole route that may change

    @classmethod
    def of(cls, plan: Plan, begin: int, end: int) -> "Cut":
        problem, tables, log = plan.problem, plan.tables, plan.log
        window = whole_window(problem, tables, end - begin)
        step = plan.steps[tables.modes[plan.loads[begin]["mode"]]["job"], 0]
        done = np.bincount(log["etv"][:step], minlength=problem.etvs)  # operations
        ends = np.bincount(plan.loads["etv"][:end], minlength=problem.etvs)
        spans = []
        for etv, route in enumerate(plan.routes):
            first = min(done[etv] // 2 + 1, ends[etv]) if begin else 0
            if first:
                _set_head(plan, window, etv, first - 1, done[etv])
            foot = tables.foot_of(etv)
            tables.pin(foot, route[ends[etv]] if ends[etv] < len(route) else None)
            length = window.lanes[etv]["length"] = ends[etv] - first + 2
            window.routes[etv, 1:length] = np.append(route[first : ends[etv]], foot)
            spans.append((first, ends[etv]))
        finish = np.where(plan.steps[:, 1] < step, plan.finish, np.inf)
        clock = float(log["start"][step - 1]) if step else 0.0
        window = window._replace(finish=finish, clock=clock)
        return cls(plan, begin, end, window, spans)

    @property
    def is_last(self) -> bool:
        return self.end == self.plan.problem.size

    @property
    def jobs(self) -> Ints:
        return self.plan.tables.modes["job"][self.plan.loads["mode"][self.begin : self.end]]

    def foot_arrivals(self) -> Floats:
        """When each ETV of the plan could be at its foot, or else ends its route."""
        plan, modes, arrivals = self.plan, self.plan.tables.modes, []
        for etv, (route, (_, end)) in enumerate(zip(plan.routes, self.spans, strict=True)):
            last = modes[route[end - 1] if end else plan.tables.head_of(etv)]
            arrival = plan.finish[last["job"]] if end else plan.problem.stations[etv]["free"]
            arrivals.append(arrival + _empty_moves(plan, last, modes[route[end : end + 1]]).sum())
        return np.array(arrivals)

    def work_after(self) -> Floats:
        """Each route's time from its foot on, if it never had to wait."""
        plan, work = self.plan, []
        for route, (_, end) in zip(plan.routes, self.spans, strict=True):
            modes = plan.tables.modes[route[end:]]
            jobs = modes["charge_in"].sum() + modes["charge_out"].sum()
            work.append(jobs + _empty_moves(plan, modes[:-1], modes[1:]).sum())
        return np.array(work)

    def sequel(self) -> Sequel:
        plan, problem = self.plan, self.plan.problem
        jobs, late, ends_the_day = 0, 0, self.is_last
        for route, (_, end) in zip(plan.routes, self.spans, strict=True):
            later = plan.tables.modes["job"][route[end:]]
            awaited = plan.log["start"][plan.steps[later, 0]] <= problem.release[later]
            reached = later[: awaited.argmax()] if awaited.any() else later
            jobs += len(reached)
            late += int((plan.finish[reached] > problem.due[reached]).sum())
            ends_the_day |= len(later) > 0 and not awaited.any()
        return Sequel(jobs, late, ends_the_day)

    def put_back(self, routes: Routes) -> Plan | None:
        whole = [
            np.concatenate([route[:first], modes[1 : lane["length"] - 1], route[end:]])
            for route, (first, end), modes, lane in zip(
                self.plan.routes, self.spans, routes.modes, routes.lanes, strict=True
            )
        ]
        return plan_of(self.plan.problem, self.plan.tables, whole)


def _set_head(plan: Plan, window: Window, etv: int, place: int, done: int) -> None:
    """Make the job at `place` the head of an ETV that has done so many operations."""
    tables, route, lane = plan.tables, plan.routes[etv], window.lanes[etv]
    tables.pin(tables.head_of(etv), route[place])
    head, lane["cursor"] = tables.modes[route[place]], done - 2 * place
    if done:
        last, unloaded = tables.modes[route[(done - 1) // 2]], (done - 1) % 2
        side = "to" if unloaded else "from"
        lane["layer"], lane["column"] = last[f"{side}_layer"], last[f"{side}_column"]
        started = plan.log["start"][plan.steps[last["job"], unloaded]]
        lane["free"] = started + tables.kinematics.handling
    lane["lead"] = lane["free"]
    layer, column = lane["layer"], lane["column"]
    for side in ("from", "to")[lane["cursor"] :]:
        to_layer, to_column = head[f"{side}_layer"], head[f"{side}_column"]
        way = tables.kinematics.travel(to_layer - layer, to_column - column)
        lane["lead"] += way + tables.kinematics.handling
        layer, column = to_layer, to_column


def _empty_moves(plan: Plan, before: Records, after: Records) -> Floats:
    layers = after["from_layer"] - before["to_layer"]
    return plan.problem.kinematics.travel(layers, after["from_column"] - before["to_column"])
