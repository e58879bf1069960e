"""The bee colony loop: ABC, fdABC, PfdABC and RmdABC of Wang et al. (2023)."""

from typing import NamedTuple

import numpy as np

from etvsched.compiled import Floats, Ints, helper, inline, kernel
from etvsched.swarm.box import Box, place_at_random
from etvsched.swarm.landscape import Landscape, settle, try_move, try_sweep
from etvsched.swarm.progress import Progress, end_iteration, goes_on, remember_best
from etvsched.swarm.settings import SwarmSettings
from etvsched.swarm.streams import Bits, Streams, below, draw, signed_unit
from etvsched.swarm.team import Member, meet
from etvsched.swarm.vectors import claim, clamp, copy, isolated, unsigned
from etvsched.swarm.visits import (
    EVERY,
    ONE,
    SOME,
    Visits,
    allot_moves,
    group_by_source,
    send_employed,
    send_onlookers,
    share_of,
)


class Variant(NamedTuple):
    employed_reach: int
    onlooker_reach: int
    parallel: bool  # partners come from a snapshot taken when the phase starts


VARIANTS = {
    "abc": Variant(ONE, ONE, parallel=False),
    "fdabc": Variant(EVERY, EVERY, parallel=False),
    "pfdabc": Variant(EVERY, EVERY, parallel=True),
    "rmdabc": Variant(SOME, ONE, parallel=False),
}


class Colony(NamedTuple):
    variant: Variant
    limit: int
    accept_ties: bool
    box: Box
    streams: Streams
    positions: Floats  # (sources, dim)
    costs: Floats  # (sources,)
    trials: Ints  # (sources,) visits since the last improvement

    @classmethod
    def empty(cls, algorithm: str, settings: SwarmSettings, box: Box, seed: int) -> "Colony":
        sources = settings.swarm_size // 2
        return cls(
            VARIANTS[algorithm],
            settings.limit,
            settings.accept_ties,
            box,
            Streams.from_seed(seed),
            positions=isolated(np.zeros((sources, len(box.low)))),
            costs=np.full(sources, np.inf),
            trials=np.zeros(sources, np.int64),
        )


class Workspace(NamedTuple):
    """One thread's own memory."""

    visits: Visits
    partners: Floats  # the colony's positions, flat: the live ones, or a snapshot
    coordinates: Ints  # (dim,) a permutation, shuffled as far as each visit needs
    partner_at: Ints  # (dim,)
    phi: Floats  # (dim,)
    values: Floats  # (dim,)

    @classmethod
    def beside(cls, colony: Colony) -> "Workspace":
        sources, dim = colony.positions.shape
        live = colony.positions.reshape(-1)
        return cls(
            Visits.empty(sources),
            partners=isolated(live) if colony.variant.parallel else live,
            coordinates=np.arange(dim, dtype=np.int64),
            partner_at=isolated(np.zeros(dim, np.int64)),
            phi=isolated(np.zeros(dim)),
            values=isolated(np.zeros(dim)),
        )


@kernel
def advance_colony(
    landscape: Landscape,
    colony: Colony,
    progress: Progress,
    work: Workspace,
    member: Member,
    until: int,
) -> None:
    """Run up to iteration `until`, or to the end of the budget. The whole team calls this."""
    variant, visits, streams = colony.variant, work.visits, colony.streams
    sources, dim = colony.positions.shape
    while meet(member) and goes_on(progress, until):
        iteration, used = progress.state[0].iteration + 1, progress.state[0].evaluations
        for phase in range(2 if iteration else 0):
            if phase == 0:
                reach = variant.employed_reach
                send_employed(visits)
            else:
                reach = variant.onlooker_reach
                send_onlookers(visits, colony.costs, streams, iteration)
                if variant.parallel:
                    group_by_source(visits)
            used = allot_moves(visits, reach, dim, streams, iteration, used, progress.budget)
            if variant.parallel:
                _take_snapshot(colony.positions, work.partners)
            meet(member)
            _forage(landscape, colony, work, member, reach)
            meet(member)

        if iteration == 0:
            meet(member)  # all have read the progress that the leader is about to change
        if member.rank == 0:
            if iteration:
                remember_best(landscape, progress, colony.positions, colony.costs)
            first, last = _abandoned(colony) if iteration else (0, sources)
            for source in range(first, min(last, first + progress.budget - used)):
                _scout(landscape, colony, source, used)
                used += 1
            if first < last:
                scouted = colony.positions[first:last]
                remember_best(landscape, progress, scouted, colony.costs[first:last])
            end_iteration(progress, used)


@helper
def _forage(
    landscape: Landscape, colony: Colony, work: Workspace, member: Member, reach: int
) -> None:
    """Fly this thread's share of a phase."""
    visits, ties = work.visits, colony.accept_ties
    first_bee, last_bee = share_of(visits, member)
    for bee in range(first_bee, last_bee):
        source = visits.source[unsigned(bee)]
        first, last = visits.first_move[unsigned(bee)], visits.first_move[unsigned(bee + 1)]
        x, cost = colony.positions[unsigned(source)], colony.costs[unsigned(source)]
        if reach == EVERY and last - first == len(x):
            if member.size > 1 and bee + 1 < last_bee:
                claim(colony.positions[unsigned(visits.source[unsigned(bee + 1)])])
            _propose_sweep(colony, work, source, first)
            cost, improved = try_sweep(landscape, source, x, cost, work.values, ties)
        elif first < last:
            improved = False
            for done in range(last - first):
                k = done if reach == EVERY else _new_coordinate(colony, work, first + done, done)
                value = _propose_move(colony, work, source, k, first + done)
                cost, fell = try_move(landscape, source, x, cost, k, value, ties)
                improved |= fell
        else:
            return  # the budget is spent
        colony.costs[unsigned(source)] = cost
        colony.trials[unsigned(source)] = (colony.trials[unsigned(source)] + 1) * (not improved)


@inline
def _propose_move(colony: Colony, work: Workspace, i: int, k: int, evaluation: int) -> float:
    bits, at = draw(colony.streams.move, evaluation), unsigned(k)
    x_jk = work.partners[unsigned(_partner_index(colony, bits, i, k))]
    return _neighbour(colony.box, at, colony.positions[unsigned(i), at], x_jk, signed_unit(bits))


@inline
def _propose_sweep(colony: Colony, work: Workspace, i: int, first_evaluation: int) -> None:
    """`_propose_move` for every k. Only the second loop cannot use vector instructions."""
    x, values = colony.positions[unsigned(i)], work.values
    for k in range(len(x)):
        bits = draw(colony.streams.move, first_evaluation + k)
        work.phi[k], work.partner_at[k] = signed_unit(bits), _partner_index(colony, bits, i, k)
    for k in range(len(x)):
        values[k] = work.partners[unsigned(work.partner_at[k])]
    for k in range(len(x)):
        values[k] = _neighbour(colony.box, k, x[k], values[k], work.phi[k])


@inline
def _neighbour(box: Box, k: int, x_ik: float, x_jk: float, phi: float) -> float:
    """Equation 7."""
    return clamp(x_ik + phi * (x_ik - x_jk), box.low[k], box.high[k])


@inline
def _partner_index(colony: Colony, bits: Bits, i: int, k: int) -> int:
    """Where `partners` holds x_jk, for a random j ≠ i."""
    sources, dim = colony.positions.shape
    j = below(bits, sources - 1)
    return (j + (j >= i)) * dim + k


@inline
def _new_coordinate(colony: Colony, work: Workspace, evaluation: int, done: int) -> int:
    """A random coordinate other than the `done` so far: one step of a Fisher–Yates shuffle."""
    deck = work.coordinates
    pick = unsigned(done + below(draw(colony.streams.coordinate, evaluation), len(deck) - done))
    k = deck[pick]
    deck[pick], deck[done] = deck[done], k
    return k


@helper
def _take_snapshot(positions: Floats, snapshot: Floats) -> None:
    dim = positions.shape[1]
    for source in range(len(positions)):
        copy(positions[source], snapshot[source * dim :])


@inline
def _abandoned(colony: Colony) -> tuple[int, int]:
    """The range of sources to replace: the one tried most, if that is over the limit."""
    worst, most = 0, colony.limit
    for source in range(len(colony.trials)):
        if colony.trials[source] > most:
            worst, most = source, colony.trials[source]
    return worst, worst + (most > colony.limit)


@inline
def _scout(landscape: Landscape, colony: Colony, source: int, evaluation: int) -> None:
    place_at_random(colony.box, colony.streams, evaluation, colony.positions[source])
    colony.costs[source] = settle(landscape, source, colony.positions[source])
    colony.trials[source] = 0
