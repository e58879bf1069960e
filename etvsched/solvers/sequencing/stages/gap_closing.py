"""Closing the gap: local search and exact methods take turns, with twice the effort each round."""

import math
from contextlib import suppress
from itertools import count

import numpy as np

from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.sequencing.best_order import BestOrder
from etvsched.solvers.sequencing.bounds.assignment import Duals
from etvsched.solvers.sequencing.bounds.subtour_cuts import cut_bounds
from etvsched.solvers.sequencing.local_search.patching import patch
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from etvsched.solvers.sequencing.problem_data import ProblemData
from etvsched.solvers.sequencing.proofs.beam import BeamSearch
from etvsched.solvers.sequencing.proofs.circuit import CircuitModel

# The effort of the first round: enough for most small problems, and at most a fifth of a second.
_WORK_PER_JOB, _MOST_WORK = 20_000, 4_000_000
_LEAST_BEAM_WIDTH, _BEAM_CELLS = 100, 30_000  # cells: jobs times width
# On a long day with soft deadlines a proof comes soon or never, and one long search finds far
# better routes than many quick ones.
_LONG_DAY = 100  # jobs
_SHARE_FOR_PROOFS = 0.06
# The time that is left shortens the waits. On a long day the objective's share of the time rises
# with the share of jobs that it depends on: the two values are for none of them and for all.
_SHARE_FOR_WAITING = 0.1
_SHARES_FOR_OBJECTIVE = 0.5, 0.98


def close_gap(data: ProblemData, best: BestOrder, duals: Duals, cores: int) -> None:
    """Improve the order and the bound of `best`, until it is good enough or the time is used."""
    problem, search = data.problem, LocalSearch(data, duals.incoming, cores)
    long_day = problem.timed and not problem.hard_deadlines and problem.size > _LONG_DAY
    share = _SHARE_FOR_PROOFS if long_day else 1 - _SHARE_FOR_WAITING * best.minimise_wait
    with suppress(OutOfTimeError):
        _rounds(data, best, duals, search, data.deadline.part(share))
    if long_day:
        share = np.interp(search.critical_share(best.solution), (0, 1), _SHARES_FOR_OBJECTIVE)
        deadline = data.deadline.part(float(share) if best.minimise_wait else 1.0)
        _anneal(best, search, math.inf, deadline)


def _rounds(
    data: ProblemData, best: BestOrder, duals: Duals, search: LocalSearch, deadline: Deadline
) -> None:
    timed, ordered = data.problem.timed, len(data.links.after) > 0
    beam, circuit = BeamSearch(data, duals, deadline), CircuitModel(data, duals)
    work = min(_WORK_PER_JOB * data.problem.size, _MOST_WORK)
    width = max(_LEAST_BEAM_WIDTH, _BEAM_CELLS // data.problem.size)
    for effort in (2**doublings for doublings in count()):
        if best.good_enough or deadline.passed:
            return
        _anneal(best, search, effort * work, deadline)
        if effort == 1 and not timed:
            _add_cuts(data, best, duals)
        if (timed or ordered) and not best.good_enough:
            best.record(*beam.sweep(effort * width, best.cutoff))
        if not (timed or best.good_enough):
            cost, precision = best.cost.objective, best.precision
            gap = cost - best.bound - best.gain_needed - precision
            best.record(*circuit.solve(best.solution, cost, precision / 4, effort, gap))


def _anneal(best: BestOrder, search: LocalSearch, work: float, deadline: Deadline) -> None:
    if best.good_enough or deadline.passed:
        return
    for order in search.reduce_cost(best.solution, work, deadline, best.gain_needed):
        best.offer_order(order)
        if best.good_enough:
            return


def _add_cuts(data: ProblemData, best: BestOrder, duals: Duals) -> None:
    bounds = cut_bounds(data, duals)
    while not best.good_enough and (found := next(bounds, None)):
        bound, successor = found
        best.record(patch(data.arcs, successor, data.deadline), bound)
