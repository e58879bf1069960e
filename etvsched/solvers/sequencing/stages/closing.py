"""Closing the gap: turns at a better route and at a proof, each round with twice the effort."""

import math
from contextlib import suppress
from itertools import count

import numpy as np

from etvsched.solvers.deadline import Deadline, OutOfTimeError
from etvsched.solvers.sequencing.bounds.assignment import Prices
from etvsched.solvers.sequencing.bounds.subtour_cuts import cut_bounds
from etvsched.solvers.sequencing.incumbent import Incumbent
from etvsched.solvers.sequencing.local_search.patching import patch
from etvsched.solvers.sequencing.local_search.search import Search
from etvsched.solvers.sequencing.model import Model
from etvsched.solvers.sequencing.proofs.beam import Beam
from etvsched.solvers.sequencing.proofs.circuit import Circuit

# The effort of the first round: enough for most small problems, and at most a fifth of a second.
_WORK_PER_JOB, _MOST_WORK = 20_000, 4_000_000
_LEAST_BEAM_WIDTH, _BEAM_CELLS = 100, 30_000  # cells: jobs times width
# On a long day with soft deadlines a proof comes soon or never, and one long search finds far
# better routes than many quick ones.
_LONG_DAY = 100  # jobs
_SHARE_FOR_PROOFS = 0.06
# The time that is left shortens the waits. On a long day, it is the more the fewer jobs the
# objective depends on: the two shares are for none of them and for all.
_SHARE_FOR_WAITING = 0.1
_SHARES_FOR_OBJECTIVE = 0.5, 0.98


def close_gap(model: Model, best: Incumbent, prices: Prices, cores: int) -> None:
    problem, search = model.problem, Search(model, prices.reach, cores)
    long_day = problem.timed and not problem.hard_deadlines and problem.size > _LONG_DAY
    share = _SHARE_FOR_PROOFS if long_day else 1 - _SHARE_FOR_WAITING * best.prompt
    with suppress(OutOfTimeError):
        _rounds(model, best, prices, search, model.deadline.part(share))
    if long_day:
        share = np.interp(search.critical_share(best.order), (0, 1), _SHARES_FOR_OBJECTIVE)
        _anneal(best, search, math.inf, model.deadline.part(float(share) if best.prompt else 1.0))


def _rounds(
    model: Model, best: Incumbent, prices: Prices, search: Search, deadline: Deadline
) -> None:
    timed, ordered = model.problem.timed, len(model.links.after) > 0
    beam, circuit = Beam(model, prices, deadline), Circuit(model, prices)
    work = min(_WORK_PER_JOB * model.problem.size, _MOST_WORK)
    width = max(_LEAST_BEAM_WIDTH, _BEAM_CELLS // model.problem.size)
    for effort in (2**doublings for doublings in count()):
        if best.good_enough or deadline.passed:
            return
        _anneal(best, search, effort * work, deadline)
        if effort == 1 and not timed:
            _add_cuts(model, best, prices)
        if (timed or ordered) and not best.good_enough:
            best.learn(*beam.sweep(effort * width, best.cutoff))
        if not (timed or best.good_enough):
            gap = best.cost - best.bound - best.gain_needed - best.precision
            best.learn(*circuit.solve(best.order, best.cost, best.precision / 4, effort, gap))


def _anneal(best: Incumbent, search: Search, work: float, deadline: Deadline) -> None:
    if best.good_enough or deadline.passed:
        return
    for order in search.cheaper(best.order, work, deadline, best.gain_needed):
        best.offer(order)
        if best.good_enough:
            return


def _add_cuts(model: Model, best: Incumbent, prices: Prices) -> None:
    bounds = cut_bounds(model, prices)
    while not best.good_enough and (found := next(bounds, None)):
        bound, successor = found
        best.learn(patch(model.arcs, successor, model.deadline), bound)
