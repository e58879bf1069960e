"""For problems without times: a CP-SAT circuit over the arcs that reduced-cost fixing leaves."""

import math
import threading
from typing import Any

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.errors import RunError
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.bounds.assignment import Duals
from etvsched.solvers.sequencing.local_search.patching import order_of
from etvsched.solvers.sequencing.problem_data import MOST_DENSE, ProblemData

_MOST_ARCS = 40_000
_LARGEST_SUM = 2.0**50
# For each unit of effort, in CP-SAT's deterministic seconds, which no clock affects.
_SECONDS_ALONE, _SECONDS_BESIDE_BEAM = 1.0, 1 / 16


class CircuitModel:
    """At first only consecutive jobs obey the precedence: a relaxation, and much quicker.

    If that is solved and a gap is left, Miller-Tucker-Zemlin rank variables make the model exact.
    """

    def __init__(self, data: ProblemData, duals: Duals) -> None:
        self._data, self._duals = data, duals
        self._ranked = False

    def solve(
        self, hint: Ints, cutoff: float, precision: float, effort: float, gap: float = 0.0
    ) -> tuple[Ints | None, float]:
        """Seek the best route that costs at most `cutoff`. Returns it, if found, and a bound.

        The bound is infinite if there is no such route. Rounding lowers it by at most `precision`.
        The search may end once route and bound are within `gap`.
        """
        data = self._data
        jobs, base = data.problem.size, self._duals.bound(data.arcs)
        if jobs > MOST_DENSE:
            return None, base
        room = cutoff - base + precision
        tails, heads, reduced = _promising_arcs(data, self._duals, room)
        if len(tails) > _MOST_ARCS:
            return None, base
        if min(len(set(tails.tolist())), len(set(heads.tolist()))) <= jobs:
            return None, math.inf

        from ortools.sat.python import cp_model  # slow to load, and often not needed

        scale = 1.0 if data.whole_numbers else (jobs + 1) / precision
        scale = min(scale, _LARGEST_SUM / max(reduced.sum(), room, 1.0))
        circuit = cp_model.CpModel()
        used = [circuit.new_bool_var("") for _ in tails]
        circuit.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
        weights = np.floor(reduced * scale).astype(int)  # rounded down, so the bound holds
        excess = cp_model.LinearExpr.weighted_sum(used, weights.tolist())
        circuit.add(excess <= math.floor(room * scale))
        circuit.minimize(excess)
        successor = np.empty(jobs + 1, np.int64)
        successor[np.append(jobs, hint)] = np.append(hint, jobs)
        for literal, hinted in zip(used, (successor[tails] == heads).tolist(), strict=True):
            circuit.add_hint(literal, hinted)
        if self._ranked:
            _add_ranks(circuit, data, tails, heads, used)

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1  # several would race, and the answer would vary
        solver.parameters.linearization_level = 2
        solver.parameters.catch_sigint_signal = False
        rounding = jobs + 1 if scale > 1 else 0.0
        solver.parameters.absolute_gap_limit = max(gap * scale - jobs - 1, rounding)
        # An unlucky search can take a hundred times as long, so each round starts another.
        solver.parameters.random_seed = int(effort) % 2**31
        seconds = _SECONDS_BESIDE_BEAM if len(data.links.after) else _SECONDS_ALONE
        solver.parameters.max_deterministic_time = effort * seconds
        status = _solve_until(solver, circuit, data.deadline)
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


def _promising_arcs(data: ProblemData, duals: Duals, room: float) -> tuple[Ints, Ints, Floats]:
    """Tails, heads and reduced costs of the arcs whose reduced cost is at most `room`."""
    kind, cost = data.arcs
    reduced = (cost - duals.incoming - duals.outgoing[:, None])[np.ix_(kind, kind)]
    tails, heads = np.nonzero(data.may_follow & (reduced <= room))
    return tails, heads, reduced[tails, heads]


def _add_ranks(circuit: Any, data: ProblemData, tails: Ints, heads: Ints, used: list[Any]) -> None:
    jobs = data.problem.size
    rank = [circuit.new_int_var(0, jobs - 1, "") for _ in range(jobs)]
    for tail, head, literal in zip(tails.tolist(), heads.tolist(), used, strict=True):
        if jobs not in (tail, head):
            circuit.add(rank[head] >= rank[tail] + 1).only_enforce_if(literal)
    for earlier, later in zip(*data.direct_pairs, strict=True):
        circuit.add(rank[later] > rank[earlier])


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
