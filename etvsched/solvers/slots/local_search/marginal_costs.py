"""The marginal cost of each trip of an ETV, empty or loaded, for a fixed order of the tasks.

With the order fixed, the objective and the wait are nearly linear in the durations of the trips:
one more second delays all that follows, until the ETV next stands idle before a release.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline, kernel
from etvsched.solvers.penalties import Penalties

NONE = -1
# Slack of this length halves the cost of a delay before it. At the margin slack is free, so
# without this the annealing would spend the slack that keeps a task on time.
_HALF_LIFE = 20.0  # s
_WAITING, _DRIVING = 1e-4, 1e-6  # tie-breaks: the cost of a second of wait, and of any move
CRITICAL = 0.1  # a move with a higher marginal cost delays the makespan or a tardy task


class Sequences(NamedTuple):
    """Each ETV's sequence of tasks. Here the n tasks are numbered by the start of their loading."""

    layer: Ints  # (places,)
    column: Ints
    lift: Floats  # as in `Kinematics`
    drive: Floats
    slot: Ints  # (n,) a place; the annealing changes it
    gate: Ints  # (n,) likewise
    from_gate: Ints  # (n,) 1 if the task is loaded at the gate
    before: Ints  # (n,) the previous task of its ETV, or NONE
    after: Ints  # (n,) the next
    start: Ints  # (n,) the place where its ETV starts
    first_gate: Ints  # (n + 1,) task t may use gates[first_gate[t]:first_gate[t + 1]]
    gates: Ints
    nearest_gate: bool  # whether it must use the nearest of them
    empty_cost: Floats  # (n,) what a second of its empty move adds to the objective
    loaded_cost: Floats  # (n,) and a second of its loaded move


class Times(NamedTuple):
    """The times that no slot changes, in seconds: (n,) each. Delays by other ETVs count as such."""

    free: Floats  # when the task's ETV can first set off
    release: Floats
    held_before: Floats  # the delay by other ETVs before its loading
    fixed: Floats  # its handling, and the delay by other ETVs while it is loaded
    penalties: Penalties


@inline
def travel(seqs: Sequences, here: int, there: int) -> float:
    lift = seqs.lift[abs(seqs.layer[here] - seqs.layer[there])]
    return float(max(lift, seqs.drive[abs(seqs.column[here] - seqs.column[there])]))


@inline
def pickup(seqs: Sequences, task: int) -> int:
    return int(seqs.gate[task] if seqs.from_gate[task] else seqs.slot[task])


@inline
def dropoff(seqs: Sequences, task: int) -> int:
    return int(seqs.slot[task] if seqs.from_gate[task] else seqs.gate[task])


@inline
def comes_from(seqs: Sequences, task: int) -> int:
    before = seqs.before[task]
    return int(seqs.start[task]) if before == NONE else dropoff(seqs, before)


@inline
def cost_around(seqs: Sequences, task: int) -> float:
    """The cost of the three moves that depend on the task's slot and gate."""
    pick, drop, after = pickup(seqs, task), dropoff(seqs, task), seqs.after[task]
    cost = seqs.empty_cost[task] * travel(seqs, comes_from(seqs, task), pick)
    cost += seqs.loaded_cost[task] * travel(seqs, pick, drop)
    if after != NONE:
        cost += seqs.empty_cost[after] * travel(seqs, drop, pickup(seqs, after))
    return float(cost)


@kernel
def update_costs(seqs: Sequences, times: Times, share: float) -> None:
    """Time the sequences, and move their marginal costs by `share` towards the present values."""
    tasks = len(seqs.slot)
    finish, idle, delaying = np.empty(tasks), np.empty(tasks), np.empty(tasks)
    for task in range(tasks):
        before, pick = seqs.before[task], pickup(seqs, task)
        arrival = travel(seqs, comes_from(seqs, task), pick)
        arrival += times.free[task] if before == NONE else finish[before]
        idle[task] = max(times.release[task] - arrival, 0.0)
        loading = arrival + idle[task] + times.held_before[task]
        finish[task] = loading + travel(seqs, pick, dropoff(seqs, task))
        finish[task] += times.fixed[task]
    end = finish.max()
    for task in range(tasks - 1, -1, -1):
        after = seqs.after[task]
        loaded = _discount(end - finish[task]) if after == NONE else delaying[after]
        for index in range(times.penalties.terms.shape[1]):
            term = times.penalties.terms[task, index]
            rate = times.penalties.weight * term["factor"]
            loaded += rate * _discount(term["begin"] - finish[task])
        delaying[task] = (loaded + _WAITING) * _discount(idle[task])
        seqs.loaded_cost[task] += share * (loaded + _DRIVING - seqs.loaded_cost[task])
        seqs.empty_cost[task] += share * (delaying[task] + _DRIVING - seqs.empty_cost[task])


@inline
def _discount(slack: float) -> float:
    return float(0.5 ** (max(slack, 0.0) / _HALF_LIFE))
