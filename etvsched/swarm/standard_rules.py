"""`solver.rules: standard`: the usual description of a bee colony, and the paper's prose."""

from typing import NamedTuple

from etvsched.arrays import Floats
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Streams, draw, unit
from etvsched.compiled.team import Member
from etvsched.compiled.vectors import count_each_below, prefetch_to_write, unsigned
from etvsched.swarm.colony_state import Colony, Workspace
from etvsched.swarm.landscape import Landscape, Objective, try_move, try_sweep
from etvsched.swarm.moves import (
    choose_distinct,
    choose_in_turn,
    choose_one_each,
    draw_partners,
    fill_values,
    new_value,
)
from etvsched.swarm.visits import EVERY, ONE, SOME, Visits, bees_of, fill_wheel


class StandardRules(NamedTuple):
    """The onlooker selection and the moves that `colony.advance_colony` calls."""

    def landscape_of(self, objective: Objective, sources: int) -> Landscape:
        return objective.landscape(sources)

    def expected_onlookers(self, sources: int) -> int:
        return sources

    def send_onlookers(
        self, visits: Visits, costs: Floats, streams: Streams, iteration: int
    ) -> int:
        """Each onlooker picks a source in proportion to its fitness (Equation 8)."""
        bees, fitness_sum = len(costs), fill_wheel(visits.wheel, costs)
        for bee in range(bees):
            share = 1 - unit(draw(streams.onlooker, iteration * bees + bee))
            visits.spins[bee] = share * fitness_sum
        count_each_below(visits.wheel, visits.spins, visits.source)
        return bees

    def forage(
        self, landscape: Landscape, colony: Colony, work: Workspace, member: Member, reach: int
    ) -> None:
        visits, moves, streams = work.visits, work.moves, colony.streams
        (sources, dim), (bee, last_bee) = colony.positions.shape, bees_of(visits, member)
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
                prefetch_to_write(colony.positions[unsigned(visits.source[unsigned(next_bee)])])
            if reach == EVERY and count == dim:
                _sweep(landscape, colony, work, source)
            else:
                for m in range(count):
                    move(landscape, colony, work, m, reach == ONE or m == 0)
            bee = next_bee


@inline
def move(landscape: Landscape, colony: Colony, work: Workspace, m: int, new_visit: bool) -> None:
    """Try move `m` of `work.moves`, and update its source's cost and count of failed visits."""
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
    colony.versions[at] += fell | colony.accept_ties
