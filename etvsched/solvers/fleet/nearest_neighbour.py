"""A first order for a day with no times: each ETV goes on to the job with least empty travel."""

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import kernel
from etvsched.solvers.fleet.arrays import SearchData, Window
from etvsched.solvers.fleet.evaluation import predecessors_finish
from etvsched.solvers.fleet.transitions import best_transition, new_memo
from etvsched.solvers.problem import Problem

_CANDIDATES = 300  # for each choice, which keeps the time linear


def nearest_neighbour(problem: Problem, data: SearchData, jobs: Ints, etv_of_job: Ints) -> Ints:
    """A legal order of `jobs`, whose own order breaks the ties."""
    last = Window.at_start(problem, data, 0).sequences[:, 0].copy()
    by_etv = jobs[np.argsort(etv_of_job[jobs], kind="stable")]
    ends = np.cumsum(np.bincount(etv_of_job, minlength=problem.etvs))
    first = problem.first_mode[:-1]
    needed = np.where(data.modes["charge_in"][first], problem.least_of_job(problem.durations), 0)
    order, finish = np.empty_like(jobs), np.full(problem.size, np.inf)
    clocks, begins = problem.starts["free"].copy(), np.append(0, ends[:-1])
    _chain(data, new_memo(), first, needed, by_etv, begins, ends, last, clocks, finish, order)
    return order


@kernel
def _chain(
    data: SearchData,
    memo: Records,
    first_mode: Ints,
    needed: Floats,  # of each job: the part of its junction's time that no order saves
    left: Ints,  # ETV v has still to do left[begins[v]:ends[v]]
    begins: Ints,
    ends: Ints,
    last: Ints,  # each ETV's last mode
    clocks: Floats,
    finish: Floats,
    order: Ints,
) -> None:
    for step in range(len(order)):
        # The ETV that has worked least goes next, of those that have a job to go to.
        chosen, chosen_at, clock, least_waste = -1, -1, np.inf, np.inf
        for etv in range(len(clocks)):
            seen, place = 0, begins[etv]
            while clocks[etv] <= clock and place < ends[etv] and seen < _CANDIDATES:
                job = left[place]
                if predecessors_finish(data, finish, job) < np.inf:
                    time = best_transition(data, memo, etv, last[etv], first_mode[job])["time"]
                    if etv != chosen or time - needed[job] < least_waste:
                        chosen, chosen_at, least_waste = etv, place, time - needed[job]
                    seen, clock = seen + 1, clocks[etv]
                place += 1
        job = order[step] = left[chosen_at]
        left[chosen_at] = left[begins[chosen]]
        begins[chosen] += 1
        clocks[chosen] += least_waste + needed[job]
        last[chosen], finish[job] = first_mode[job], clocks[chosen]
