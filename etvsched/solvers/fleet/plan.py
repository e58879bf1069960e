"""Whole routes with their times."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, kernel
from etvsched.solvers.fleet.junctions import best_junction, join, new_memo
from etvsched.solvers.fleet.simulation import Run, simulate
from etvsched.solvers.fleet.tables import LANE, Tables, Weights, Window
from etvsched.solvers.precedence import legalised
from etvsched.solvers.problem import Problem, Records

TIE = 1e-9  # relative: costs this close are equal


class Score(NamedTuple):
    objective: float
    waiting: float  # in total; 0 where no task has a release

    def beats(self, other: "Score") -> bool:
        """Less waiting decides between equal objectives."""
        if abs(self.objective - other.objective) > TIE * self.objective:
            return self.objective < other.objective
        return self.waiting < other.waiting * (1 - TIE)


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    tables: Tables
    log: Records  # the ETV, mode and start of each operation, by their starts

    @cached_property
    def jobs(self) -> Ints:
        """Of each operation."""
        return self.tables.modes["job"][self.log["mode"]]

    @cached_property
    def steps(self) -> Ints:
        """(n, 2): where in the log each job is loaded, and unloaded."""
        steps, places = np.empty((self.problem.size, 2), np.int64), np.arange(len(self.log))
        steps[self.jobs[::-1], 0], steps[self.jobs, 1] = places[::-1], places  # the last one stays
        return steps

    @cached_property
    def loads(self) -> Records:
        """The part of the log that loads."""
        return self.log[self.steps[self.jobs, 0] == np.arange(len(self.log))]

    @cached_property
    def routes(self) -> list[Ints]:
        """The modes of each ETV."""
        return [self.loads["mode"][self.loads["etv"] == etv] for etv in range(self.problem.etvs)]

    @cached_property
    def finish(self) -> Floats:
        return self.log["start"][self.steps[:, 1]] + self.problem.kinematics.handling

    @cached_property
    def score(self) -> Score:
        problem = self.problem
        tardiness = np.maximum(self.finish - problem.due, 0.0).sum()
        waiting = (self.log["start"][self.steps[:, 0]] - problem.release).sum()
        objective = self.finish.max() + problem.lateness_weight * tardiness
        return Score(float(objective), float(waiting) if problem.waits_count else 0.0)

    def or_better(self, other: "Plan | None") -> "Plan":
        return other if other and other.score.beats(self.score) else self


def whole_window(problem: Problem, tables: Tables, room: int) -> Window:
    """Empty routes from the ETVs' stations, with room for so many jobs each."""
    routes, lanes = np.zeros((problem.etvs, room + 2), np.int64), np.zeros(problem.etvs, LANE)
    for name in ("layer", "column", "free"):
        lanes[name] = problem.stations[name]
    lanes["cursor"], lanes["length"], lanes["lead"] = 2, 2, lanes["free"]
    for etv, station in enumerate(problem.stations):
        head, foot = routes[etv, :2] = tables.head_of(etv), tables.foot_of(etv)
        tables.pin(head, None)
        tables.pin(foot, None)
        tables.modes[head]["to_layer"] = station["layer"]
        tables.modes[head]["to_column"] = station["column"]
    return Window(routes, lanes, np.full(problem.size, np.inf), 0.0)


def plan_of(problem: Problem, tables: Tables, routes: Sequence[Ints]) -> Plan | None:
    """None if the ETVs would wait for each other for ever."""
    window = whole_window(problem, tables, max(map(len, routes)))
    for etv, route in enumerate(routes):
        window.routes[etv, 1 : len(route) + 2] = np.append(route, tables.foot_of(etv))
        window.lanes[etv]["length"] = len(route) + 2
    run = Run.empty(problem.etvs, problem.size)
    return Plan(problem, tables, run.log) if _simulate_all(tables, window, run) else None


def plan_by_order(problem: Problem, tables: Tables, order: Ints, etv_of_job: Ints) -> Plan:
    """With the quickest gates. A job is put off until all that it must follow are done."""
    window = whole_window(problem, tables, problem.size)
    order = legalised(tables.links, order)
    _deal(tables, new_memo(), window, problem.first_mode, order, etv_of_job)
    run = Run.empty(problem.etvs, problem.size)
    _simulate_all(tables, window, run)
    return Plan(problem, tables, run.log)


@helper
def deal(
    tables: Tables, memo: Records, window: Window, first_mode: Ints, order: Ints, etv_of_job: Ints
) -> None:
    """Fill a whole window's routes, each job on an ETV that may do it."""
    routes, lanes = window.routes, window.lanes
    for etv in range(len(lanes)):
        lanes[etv]["length"] = 1
    for job in order:
        etv = etv_of_job[job]
        mode = first_mode[job]
        while not tables.modes[mode]["etvs"] >> etv & 1:
            mode += 1
        routes[etv, lanes[etv]["length"]] = mode
        lanes[etv]["length"] += 1
    for etv in range(len(lanes)):
        route, lane = routes[etv], lanes[etv]
        route[lane["length"]] = route[0] + 1  # the foot is kept next to the head
        lane["length"] += 1
        lane["work"] = 0.0
        for place in range(1, lane["length"]):
            junction = best_junction(tables, memo, etv, route[place - 1], route[place])
            join(tables, route, place, junction)
            lane["work"] += junction["time"]


@kernel
def _deal(
    tables: Tables, memo: Records, window: Window, first_mode: Ints, order: Ints, etv_of_job: Ints
) -> None:
    deal(tables, memo, window, first_mode, order, etv_of_job)


@kernel
def _simulate_all(tables: Tables, window: Window, run: Run) -> bool:
    return simulate(tables, window, Weights(0.0, 0.0, 0.0, 0.0), np.inf, run) < np.inf
