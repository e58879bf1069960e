"""A fleet's problem as an objective: a key's whole part names the ETV, its fraction the order.

A job whose key names an ETV that may not do it goes to the nearest one that may.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import helper, inline
from etvsched.solvers.fleet.arrays import SearchData, Weights, Window
from etvsched.solvers.fleet.construction import nearest_allowed
from etvsched.solvers.fleet.evaluation import Evaluation, evaluate
from etvsched.solvers.fleet.plan import Plan, fill, plan_by_order
from etvsched.solvers.fleet.transitions import new_memo
from etvsched.solvers.problem import Problem
from etvsched.solvers.rule_arrays import RuleState
from etvsched.solvers.sort_mapping.decoding import ROUNDING, cutoff, decode
from etvsched.solvers.sort_mapping.sorting import sorting_scratch


class FleetLandscape(NamedTuple):
    """The cost of a point, for the swarms' kernels. Every evaluation times the whole day."""

    data: SearchData
    first_mode: Ints
    nearest: Ints
    weights: Weights
    now: float
    last_release: float
    scratch_fractions: Floats
    scratch_etv_of_job: Ints
    scratch_order: Ints
    scratch_sort: Ints
    scratch_memo: Records
    scratch_sequences: Ints
    scratch_summaries: Records
    scratch_finish: Floats
    scratch_etvs: Records
    scratch_log: Records
    scratch_rules: RuleState | None

    def evaluate(self, x: Floats) -> float:
        return _cost(self, x, np.inf)

    def rounding_in(self, cost: float) -> float:
        return ROUNDING * abs(cost)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        noise = ROUNDING * abs(cost)
        old, x[k] = x[k], value
        new_cost = _cost(self, x, cost + 2 * noise + 1e-300)
        if new_cost < cutoff(cost, noise, ties):
            return new_cost, new_cost < cost - noise
        x[k] = old
        return cost, False


@helper
def _cost(fleet: FleetLandscape, x: Floats, most: float) -> float:
    """Infinite once it must exceed `most`."""
    order, etv_of_job = fleet.scratch_order, fleet.scratch_etv_of_job
    _split(x, fleet.nearest, etv_of_job, fleet.scratch_fractions)
    decode(fleet.data.links, fleet.scratch_fractions, order, fleet.scratch_sort)
    return cost_of_order(fleet, order, etv_of_job, most)


@inline
def cost_of_order(fleet: FleetLandscape, order: Ints, etv_of_job: Ints, most: float) -> float:
    """The cost if each ETV does its jobs in this order. Infinite once it must exceed `most`."""
    data = fleet.data
    window = Window(
        fleet.scratch_sequences,
        fleet.scratch_summaries,
        fleet.scratch_finish,
        fleet.now,
        fleet.scratch_rules,
    )
    fill(data, fleet.scratch_memo, window, fleet.first_mode, order, etv_of_job, fleet.scratch_etvs)
    run = Evaluation(fleet.scratch_etvs, fleet.scratch_log)
    return evaluate(data, window, fleet.weights, most, fleet.last_release, run)


@inline
def _split(x: Floats, nearest: Ints, etv_of_job: Ints, fractions: Floats) -> None:
    for job in range(len(x)):
        whole = min(int(x[job]), nearest.shape[1] - 1)
        etv_of_job[job], fractions[job] = nearest[job, whole], x[job] - whole


class FleetKeys:
    """An `Objective` with a key for each job, from 0 to the number of ETVs."""

    def __init__(self, problem: Problem) -> None:
        self.bounds = np.zeros(problem.size), np.full(problem.size, float(problem.etvs))
        self._problem, self._tables = problem, SearchData.of(problem)
        self._nearest = nearest_allowed(problem)

    def landscape(self, sources: int) -> FleetLandscape:
        problem, size = self._problem, self._problem.size
        window = Window.at_start(problem, self._tables, size)
        return FleetLandscape(
            self._tables,
            problem.first_mode,
            self._nearest,
            Weights(problem.penalties.weight, 0.0, 0.0, 1.0),
            problem.now,
            problem.last_release,
            np.zeros(size),
            np.zeros(size, np.int64),
            np.zeros(size, np.int64),
            sorting_scratch(size),
            new_memo(),
            window.sequences,
            window.summaries,
            window.finish,
            *Evaluation.empty(problem.etvs, size),
            window.rules,
        )

    def plan_of(self, keys: Floats) -> Plan:
        whole = np.minimum(keys.astype(np.int64), self._problem.etvs - 1)
        order = np.argsort(keys - whole, kind="stable")
        etv_of_job = self._nearest[np.arange(len(keys)), whole]
        return plan_by_order(self._problem, self._tables, order, etv_of_job)
