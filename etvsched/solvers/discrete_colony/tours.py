"""Tours, and their costs by the evaluation code of the random keys' landscapes.

A tour holds each ETV's jobs in its order, with the depot n before, between and after them. So it
has n + ETVs + 1 entries, and a job that moves past a depot changes its ETV.
"""

from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import dispatch_on_class, helper
from etvsched.compiled.vectors import copy
from etvsched.solvers.discrete_colony.moves import (
    ENTRY,
    Entries,
    write_exchanged,
)
from etvsched.solvers.fleet.random_keys import FleetLandscape, cost_of_order
from etvsched.solvers.sequencing.costs.labels import timed_cost
from etvsched.solvers.sequencing.local_search.segment_exchange import Move, is_legal, travel_change
from etvsched.solvers.sequencing.random_keys.timed import Timed
from etvsched.solvers.sequencing.random_keys.untimed import Untimed
from etvsched.swarm.landscape import Landscape

Tours = Any  # UntimedTours, TimedTours or FleetTours


@dispatch_on_class
def read_tour(tours: Tours, tour: Entries) -> None:
    """Fill `tour`, whose ends are depots, from the keys that the landscape evaluated last."""
    copy(tours.landscape.scratch_order, tour[1:])


@dispatch_on_class
def evaluate_exchange(
    tours: Tours, tour: Entries, place: Entries, cost: float, move: Move, to_beat: float
) -> float:
    """The tour's cost after the move: infinite if illegal, and inexact from `to_beat` up.

    `place` (n + 1,) is each job's position in the tour, if `tours.needs_places`.
    """
    raise NotImplementedError("every kind of tours defines it")


class UntimedTours(NamedTuple):
    """One ETV and no times. A move changes three or four arcs, so takes O(1)."""

    landscape: Untimed
    scratch_tour: Entries
    needs_places: bool

    def evaluate_exchange(
        self, tour: Entries, place: Entries, cost: float, move: Move, to_beat: float
    ) -> float:
        arcs, links = self.landscape.arcs, self.landscape.keys.links
        after = cost + travel_change(move, tour, arcs.kind, arcs.cost)
        return after if after < to_beat and is_legal(move, tour, place, links)[0] else np.inf


class TimedTours(NamedTuple):
    """One ETV with release or due times. A move takes O(n)."""

    landscape: Timed
    scratch_tour: Entries
    needs_places: bool

    def evaluate_exchange(
        self, tour: Entries, place: Entries, cost: float, move: Move, to_beat: float
    ) -> float:
        timed, moved = self.landscape, self.scratch_tour
        if not is_legal(move, tour, place, timed.keys.links)[0]:
            return np.inf
        copy(tour, moved)
        write_exchanged(move, tour, moved)
        return timed_cost(timed.timing, moved[1:-1], to_beat, timed.scratch_labels)


class FleetTours(NamedTuple):
    """Any number of ETVs. A move times the whole day, where a broken precedence is a deadlock."""

    landscape: FleetLandscape
    scratch_tour: Entries
    needs_places: bool = False

    def read_tour(self, tour: Entries) -> None:
        fleet, position = self.landscape, 1
        for etv in range(len(fleet.scratch_summaries)):
            for job in fleet.scratch_order:
                if fleet.scratch_etv_of_job[job] == etv:
                    tour[position] = job
                    position += 1
            tour[position] = tour[0]
            position += 1

    def evaluate_exchange(
        self, tour: Entries, place: Entries, cost: float, move: Move, to_beat: float
    ) -> float:
        fleet, moved = self.landscape, self.scratch_tour
        copy(tour, moved)
        write_exchanged(move, tour, moved)
        if not _assign(fleet.nearest, moved, fleet.scratch_order, fleet.scratch_etv_of_job):
            return np.inf
        return cost_of_order(fleet, fleet.scratch_order, fleet.scratch_etv_of_job, to_beat)


@helper
def _assign(nearest: Ints, tour: Entries, order: Ints, etv_of_job: Ints) -> bool:
    """Fill `order` and `etv_of_job` from the tour. Returns whether each ETV may do its jobs."""
    etv = 0
    for step in range(len(tour) - 2):
        job = tour[step + 1]
        if job == len(order):
            etv += 1
        elif nearest[job, etv] == etv:
            order[step - etv], etv_of_job[job] = job, etv
        else:
            return False
    return True


def tours_on(landscape: Landscape) -> Tours:
    """The tours that a landscape of `SequenceKeys` or `FleetKeys` prices."""
    jobs = len(landscape.scratch_order)
    if isinstance(landscape, FleetLandscape):
        return FleetTours(landscape, np.zeros(jobs + landscape.nearest.shape[1] + 1, ENTRY))
    kind = TimedTours if isinstance(landscape, Timed) else UntimedTours
    return kind(landscape, np.zeros(jobs + 2, ENTRY), len(landscape.keys.links.after) > 0)


def keys_of(tours: Tours, tour: Ints) -> Floats:
    """Random keys (n,) that decode to this legal tour."""
    depot = int(tour[0])
    order, etvs = tour[tour != depot], np.cumsum(tour == depot)[tour != depot] - 1
    keys = np.zeros(depot)
    keys[order] = etvs
    if isinstance(tours, FleetTours):
        # The keys give one order for all ETVs, which must keep the precedence between them.
        links = tours.landscape.data.links
        before = np.split(links.before, links.first_before[1:-1])
        graph = TopologicalSorter({job: jobs.tolist() for job, jobs in enumerate(before)})
        for earlier, later in pairwise(tour.tolist()):
            if depot not in (earlier, later):
                graph.add(later, earlier)
        order = np.fromiter(graph.static_order(), np.int64)
    keys[order] += (np.arange(depot) + 0.5) / depot
    return keys
