"""`solver.rules: published`: the readings of the paper that come closest to its Tables 2–4.

They were picked by that fit; docs/algorithms.md gives the basis of each.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Streams, draw, unit
from etvsched.compiled.team import Member
from etvsched.compiled.vectors import unsigned
from etvsched.swarm.colony_state import Colony, Workspace
from etvsched.swarm.landscape import (
    Landscape,
    Objective,
    evaluate_move,
    is_kept,
    make_move,
    rounding_in,
)
from etvsched.swarm.moves import (
    choose_in_turn,
    choose_one_each,
    draw_one_partner,
    draw_partners,
    new_value,
)
from etvsched.swarm.standard_rules import move
from etvsched.swarm.visits import ONE, Visits, bees_of, fill_wheel


class PublishedRules(NamedTuple):
    """The methods of `StandardRules`, as the paper's pseudo-code has them."""

    def landscape_of(self, objective: Objective, sources: int) -> Landscape:
        """A move is kept when the rounded total falls."""
        return getattr(objective, "landscape_of_totals", objective.landscape)(sources)

    def expected_onlookers(self, sources: int) -> int:
        return 1

    def send_onlookers(
        self, visits: Visits, costs: Floats, streams: Streams, iteration: int
    ) -> int:
        """Algorithm 1, lines 14–16: each source is visited with the probability of Equation 8."""
        sources, fitness_sum = len(costs), fill_wheel(visits.wheel, costs)
        bees, passed = 0, 0.0
        for source in range(sources):
            rand = unit(draw(streams.onlooker, iteration * sources + source))
            if rand * fitness_sum < visits.wheel[source] - passed:
                visits.source[bees] = source
                bees += 1
            passed = visits.wheel[source]
        return bees

    def forage(
        self, landscape: Landscape, colony: Colony, work: Workspace, member: Member, reach: int
    ) -> None:
        visits, moves, streams = work.visits, work.moves, colony.streams
        sources, (first_bee, last_bee) = len(colony.costs), bees_of(visits, member)
        for bee in range(first_bee, last_bee):
            source, first = visits.source[bee], visits.first_move[bee]
            count = visits.first_move[bee + 1] - first
            if reach == ONE:
                choose_one_each(moves, visits.source[bee:], streams, first, count)
            else:  # for RmdABC, coordinates 1 to m: Algorithm 1, lines 04–05
                choose_in_turn(moves, source, count)
            if not colony.variant.parallel:
                draw_partners(moves, sources, streams, first, count)
                for m in range(count):
                    move(landscape, colony, work, m, m == 0)
            else:
                draw_one_partner(moves, sources, streams, first, count)
                _keep_the_best(landscape, colony, work, source, count)


@inline
def _keep_the_best(
    landscape: Landscape, colony: Colony, work: Workspace, i: int, count: int
) -> None:
    """A PfdABC visit: every coordinate is tried from the same point (section 3.2.1)."""
    x, cost, at = colony.positions[unsigned(i)], colony.costs[unsigned(i)], unsigned(i)
    noise, ties = rounding_in(landscape, cost), colony.accept_ties
    best, best_value, lowest = -1, 0.0, np.inf
    for k in range(count):
        value = new_value(work.moves, k, x, work.partners, colony.box)
        to_beat = lowest - noise if best >= 0 else (cost + noise if ties else cost - noise)
        new_cost = evaluate_move(landscape, i, x, cost, k, value, to_beat)
        if is_kept(new_cost, to_beat, ties and best < 0):
            best, best_value, lowest = k, value, new_cost
    colony.trials[at] = (colony.trials[at] + 1) * (not lowest < cost - noise)
    if best >= 0:
        colony.costs[at] = make_move(landscape, i, x, best, best_value, lowest)
        colony.versions[at] += 1
