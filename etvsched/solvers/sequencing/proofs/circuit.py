"""Proofs for problems without times: a CP-SAT circuit over the arcs that could still matter."""

import math
import threading
from typing import Any

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.errors import RunError
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.bounds.assignment import Prices
from etvsched.solvers.sequencing.local_search.patching import order_of
from etvsched.solvers.sequencing.model import MOST_DENSE, Model

_MOST_ARCS = 40_000
_LARGEST_SUM = 2.0**50
# For each unit of effort, in CP-SAT's deterministic seconds, which no clock affects.
_SECONDS_ALONE, _SECONDS_BESIDE_BEAM = 1.0, 1 / 16


class Circuit:
    """At first only neighbours obey the precedence: much quicker, and still a true bound.

    Once that model is solved and a gap is left, each job gets a rank, which makes it exact.
    """

    def __init__(self, model: Model, prices: Prices) -> None:
        self._model, self._prices = model, prices
        self._ranked = False

    def solve(
        self, hint: Ints, cutoff: float, precision: float, effort: float, gap: float = 0.0
    ) -> tuple[Ints | None, float]:
        """Seek the best route that costs at most `cutoff`. Returns it, if found, and a bound.

        The bound is infinite if there is no such route. Rounding lowers it by at most `precision`.
        The search may end once route and bound are within `gap`.
        """
        model = self._model
        jobs, base = model.problem.size, self._prices.bound(model.arcs)
        if jobs > MOST_DENSE:
            return None, base
        room = cutoff - base + precision
        tails, heads, reduced = _promising_arcs(model, self._prices, room)
        if len(tails) > _MOST_ARCS:
            return None, base
        if min(len(set(tails.tolist())), len(set(heads.tolist()))) <= jobs:
            return None, math.inf

        from ortools.sat.python import cp_model  # slow to load, and often not needed

        scale = 1.0 if model.whole_numbers else (jobs + 1) / precision
        scale = min(scale, _LARGEST_SUM / max(reduced.sum(), room, 1.0))
        circuit = cp_model.CpModel()
        used = [circuit.new_bool_var("") for _ in tails]
        circuit.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
        weights = np.floor(reduced * scale).astype(int)  # rounded down, no route seems dearer
        excess = cp_model.LinearExpr.weighted_sum(used, weights.tolist())
        circuit.add(excess <= math.floor(room * scale))
        circuit.minimize(excess)
        successor = np.empty(jobs + 1, np.int64)
        successor[np.append(jobs, hint)] = np.append(hint, jobs)
        for literal, hinted in zip(used, (successor[tails] == heads).tolist(), strict=True):
            circuit.add_hint(literal, hinted)
        if self._ranked:
            _add_ranks(circuit, model, tails, heads, used)

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1  # several would race, and the answer would vary
        solver.parameters.linearization_level = 2
        solver.parameters.catch_sigint_signal = False
        solver.parameters.absolute_gap_limit = max(
            gap * scale - jobs - 1, 0.0 if scale <= 1 else jobs + 1
        )
        # An unlucky search can take a hundred times as long, so each round starts another.
        solver.parameters.random_seed = int(effort) % 2**31
        seconds = _SECONDS_BESIDE_BEAM if len(model.links.after) else _SECONDS_ALONE
        solver.parameters.max_deterministic_time = effort * seconds
        status = _solve_until(solver, circuit, model.deadline)
        if status == cp_model.INFEASIBLE:
            return None, math.inf
        if status == cp_model.MODEL_INVALID:
            raise RunError(f"CP-SAT refused the model: {circuit.validate()}")
        bound = base + max(solver.best_objective_bound, 0.0) / scale
        if status == cp_model.UNKNOWN:
            return None, bound
        self._ranked |= status == cp_model.OPTIMAL
        chosen = np.array([solver.boolean_value(literal) for literal in used])
        successor[tails[chosen]] = heads[chosen]
        return order_of(successor), bound


def _promising_arcs(model: Model, prices: Prices, room: float) -> tuple[Ints, Ints, Floats]:
    """No reduced cost is negative, so an arc whose own exceeds `room` is in no route we seek."""
    kind, cost = model.arcs
    reduced = (cost - prices.reach - prices.leave[:, None])[np.ix_(kind, kind)]
    tails, heads = np.nonzero(model.may_follow & (reduced <= room))
    return tails, heads, reduced[tails, heads]


def _add_ranks(circuit: Any, model: Model, tails: Ints, heads: Ints, used: list[Any]) -> None:
    jobs, links = model.problem.size, model.links
    rank = [circuit.new_int_var(0, jobs - 1, "") for _ in range(jobs)]
    for tail, head, literal in zip(tails.tolist(), heads.tolist(), used, strict=True):
        if jobs not in (tail, head):
            circuit.add(rank[head] >= rank[tail] + 1).only_enforce_if(literal)
    for job in range(jobs):
        for later in links.after[links.first_after[job] : links.first_after[job + 1]]:
            circuit.add(rank[later] > rank[job])


def _solve_until(solver: Any, circuit: Any, deadline: Deadline) -> Any:
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.02):
            if deadline.passed:
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return solver.solve(circuit)
    finally:
        finished.set()
        watcher.join()
