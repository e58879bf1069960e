"""The artificial bee colony (Karaboga, 2005), as ABC, fdABC, PfdABC and RmdABC of the paper.

An iteration has an employed phase, an onlooker phase and a scout phase. Iteration 0 places the food
sources. numba picks the methods of `rules` by its type, so unused rules are not compiled.
"""

from typing import Any

from etvsched.arrays import Floats
from etvsched.compiled.kernels import dispatch_on_class, helper, inline, kernel
from etvsched.compiled.streams import Streams
from etvsched.compiled.team import Member, barrier
from etvsched.compiled.vectors import copy, prefetch_to_read
from etvsched.swarm.box import place_at_random
from etvsched.swarm.colony_state import Colony, Workspace
from etvsched.swarm.landscape import Landscape, evaluate_source
from etvsched.swarm.progress import Progress, end_iteration, goes_on, remember_best
from etvsched.swarm.visits import Visits, group_by_source, number_moves, send_employed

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
    """Run up to iteration `until`, or to the end of the budget. Every thread calls this."""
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
            used = number_moves(visits, bees, reach, dim, streams, iteration, used, progress.budget)
            if variant.parallel:
                _update_snapshot(colony, work, member)
            barrier(member)
            forage(rules, landscape, colony, work, member, reach)
            barrier(member)

        if iteration == 0:
            barrier(member)  # all have read the progress that thread 0 is about to change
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
    """Write the food source of each onlooker into `visits.source`. Returns their number."""
    raise NotImplementedError("the rules define it")


@dispatch_on_class
def forage(
    rules: Rules, landscape: Landscape, colony: Colony, work: Workspace, member: Member, reach: int
) -> None:
    """Make this thread's share of a phase's moves, with greedy selection after each."""
    raise NotImplementedError("the rules define it")


@helper
def _update_snapshot(colony: Colony, work: Workspace, member: Member) -> None:
    """Copy the sources that have changed, and no others: reading another core's writes is slow."""
    (sources, dim), versions = colony.positions.shape, colony.versions
    for source in range(sources):
        ahead = source + _ROWS_AHEAD
        if member.size > 1 and ahead < sources and work.copied[ahead] != versions[ahead]:
            prefetch_to_read(colony.positions[ahead])
        if work.copied[source] != versions[source]:
            work.copied[source] = versions[source]
            copy(colony.positions[source], work.partners[source * dim :])


@inline
def _abandoned(colony: Colony) -> tuple[int, int]:
    """The source with the most failed visits if that exceeds the limit, as a range of 0 or 1."""
    worst, most = 0, colony.limit
    for source in range(len(colony.trials)):
        if colony.trials[source] > most:
            worst, most = source, colony.trials[source]
    return worst, worst + (most > colony.limit)


@inline
def _scout(landscape: Landscape, colony: Colony, source: int, evaluation: int) -> None:
    place_at_random(colony.box, colony.streams, evaluation, colony.positions[source])
    colony.costs[source] = evaluate_source(landscape, source, colony.positions[source])
    colony.trials[source] = 0
    colony.versions[source] += 1
