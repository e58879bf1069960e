"""The bee colony loop: ABC, fdABC, PfdABC and RmdABC of Wang et al. (2023)."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.compiled.streams import Streams
from etvsched.compiled.team import Member, meet
from etvsched.compiled.vectors import claim, copy, fetch, isolated, unsigned
from etvsched.swarm.box import Box, place_at_random
from etvsched.swarm.landscape import Landscape, settle, try_move, try_sweep
from etvsched.swarm.moves import (
    Moves,
    choose_distinct,
    choose_in_turn,
    choose_one_each,
    draw_partners,
    fill_values,
    new_value,
)
from etvsched.swarm.progress import Progress, end_iteration, goes_on, remember_best
from etvsched.swarm.settings import SwarmSettings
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

_ROWS_AHEAD = 3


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
    editions: Ints  # (sources,) rises when a sweep or a scout may have changed the position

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
            editions=np.zeros(sources, np.int64),
        )


class Workspace(NamedTuple):
    """One thread's own memory."""

    visits: Visits
    moves: Moves
    partners: Floats  # the colony's positions, flat: the live ones, or a snapshot
    copied: Ints  # (sources,) the editions in the snapshot

    @classmethod
    def beside(cls, colony: Colony) -> "Workspace":
        sources, dim = colony.positions.shape
        live = colony.positions.reshape(-1)
        return cls(
            Visits.empty(sources),
            Moves.empty(sources, dim),
            partners=isolated(live) if colony.variant.parallel else live,
            copied=isolated(np.zeros(sources, np.int64)),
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
                _update_snapshot(colony, work, member)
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
    visits, moves, streams = work.visits, work.moves, colony.streams
    (sources, dim), (bee, last_bee) = colony.positions.shape, share_of(visits, member)
    while bee < last_bee:
        # Bees that make one move each are drawn for together.
        next_bee = last_bee if reach == ONE else bee + 1
        source, first = visits.source[unsigned(bee)], visits.first_move[unsigned(bee)]
        count = visits.first_move[unsigned(next_bee)] - first  # fewer at the end of the budget
        if reach == ONE:
            choose_one_each(moves, visits.source[bee:], streams, first, count)
        elif reach == SOME:
            choose_distinct(moves, source, streams, first, count)
        else:
            choose_in_turn(moves, source, count)
        draw_partners(moves, sources, streams, first, count)
        if member.size > 1 and next_bee < last_bee:
            claim(colony.positions[unsigned(visits.source[unsigned(next_bee)])])
        if reach == EVERY and count == dim:
            _sweep(landscape, colony, work, source)
        else:
            for m in range(count):
                _move(landscape, colony, work, m, reach == ONE or m == 0)
        bee = next_bee


@inline
def _move(landscape: Landscape, colony: Colony, work: Workspace, m: int, new_visit: bool) -> None:
    i, k = work.moves.source[m], work.moves.coordinate[m]
    x, cost, at = colony.positions[unsigned(i)], colony.costs[unsigned(i)], unsigned(i)
    value = new_value(work.moves, m, x, work.partners, colony.box)
    colony.costs[at], fell = try_move(landscape, i, x, cost, k, value, colony.accept_ties)
    colony.trials[at] = (colony.trials[at] + new_visit) * (not fell)


@inline
def _sweep(landscape: Landscape, colony: Colony, work: Workspace, i: int) -> None:
    x, cost, at = colony.positions[unsigned(i)], colony.costs[unsigned(i)], unsigned(i)
    fill_values(work.moves, x, work.partners, colony.box)
    colony.costs[at], fell = try_sweep(landscape, i, x, cost, work.moves.values, colony.accept_ties)
    colony.trials[at] = (colony.trials[at] + 1) * (not fell)
    colony.editions[at] += fell | colony.accept_ties


@helper
def _update_snapshot(colony: Colony, work: Workspace, member: Member) -> None:
    """Copy only what has changed: reading what another core wrote is slow."""
    (sources, dim), editions = colony.positions.shape, colony.editions
    for source in range(sources):
        ahead = source + _ROWS_AHEAD
        if member.size > 1 and ahead < sources and work.copied[ahead] != editions[ahead]:
            fetch(colony.positions[ahead])
        if work.copied[source] != editions[source]:
            work.copied[source] = editions[source]
            copy(colony.positions[source], work.partners[source * dim :])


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
    colony.editions[source] += 1
