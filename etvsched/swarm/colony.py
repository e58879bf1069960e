"""The bee colony loop: ABC, fdABC, PfdABC and RmdABC of Wang et al. (2023).

The rules are a type, like a landscape, so a set that is not used is not compiled.
"""

from typing import Any

from etvsched.arrays import Floats
from etvsched.compiled.kernels import dispatch_on_class, helper, inline, kernel
from etvsched.compiled.streams import Streams
from etvsched.compiled.team import Member, barrier
from etvsched.compiled.vectors import copy, prefetch_to_read
from etvsched.swarm.box import place_at_random
from etvsched.swarm.hive import Colony, Workspace
from etvsched.swarm.landscape import Landscape, settle
from etvsched.swarm.progress import Progress, end_iteration, goes_on, remember_best
from etvsched.swarm.visits import Visits, allot_moves, group_by_source, send_employed

Rules = Any  # StandardRules or PublishedRules

_ROWS_AHEAD = 3


@kernel
def advance_colony(
    landscape: Landscape,
    rules: Rules,
    colony: Colony,
    progress: Progress,
    work: Workspace,
    member: Member,
    until: int,
) -> None:
    """Run up to iteration `until`, or to the end of the budget. The whole team calls this."""
    variant, visits, streams = colony.variant, work.visits, colony.streams
    sources, dim = colony.positions.shape
    while barrier(member) and goes_on(progress, until):
        iteration, used = progress.state[0].iteration + 1, progress.state[0].evaluations
        for phase in range(2 if iteration else 0):
            if phase == 0:
                reach, bees = variant.employed_reach, send_employed(visits)
            else:
                reach = variant.onlooker_reach
                bees = send_onlookers(rules, visits, colony.costs, streams, iteration)
                if variant.parallel:
                    group_by_source(visits, bees)
            used = allot_moves(visits, bees, reach, dim, streams, iteration, used, progress.budget)
            if variant.parallel:
                _update_snapshot(colony, work, member)
            barrier(member)
            forage(rules, landscape, colony, work, member, reach)
            barrier(member)

        if iteration == 0:
            barrier(member)  # all have read the progress that the leader is about to change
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


@dispatch_on_class
def send_onlookers(
    rules: Rules, visits: Visits, costs: Floats, streams: Streams, iteration: int
) -> int:
    """Give the onlookers their sources. Returns how many fly."""
    raise NotImplementedError("the rules define it")


@dispatch_on_class
def forage(
    rules: Rules, landscape: Landscape, colony: Colony, work: Workspace, member: Member, reach: int
) -> None:
    """Fly this member's share of a phase."""
    raise NotImplementedError("the rules define it")


@helper
def _update_snapshot(colony: Colony, work: Workspace, member: Member) -> None:
    """Copy only what has changed: reading what another core wrote is slow."""
    (sources, dim), editions = colony.positions.shape, colony.editions
    for source in range(sources):
        ahead = source + _ROWS_AHEAD
        if member.size > 1 and ahead < sources and work.copied[ahead] != editions[ahead]:
            prefetch_to_read(colony.positions[ahead])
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
