"""Slots to start from, chosen by rules and without a clock."""

from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.route import Route
from etvsched.solvers.slots.nearest import lay_out
from etvsched.solvers.slots.rack import NONE, Rack


def by_need(rack: Rack) -> Route:
    """Each task as it is released, and each store to the nearest free slot.

    Where the slots run short, the loads that are needed last wait outside.
    """
    return lay_out(rack, np.argsort(_admissions(rack), kind="stable").tolist())


def with_favourites(rack: Rack, favourites: Ints) -> Route:
    """An order in which each stay is likely to find its favourite free: nothing lies in wait."""
    stay = rack.stay_of
    phase = np.where(rack.store[stay] == NONE, 0, np.where(rack.retrieval[stay] == NONE, 2, 1))
    return lay_out(rack, np.lexsort((stay, phase)).tolist(), favourites)


def repaired(rack: Rack, wished: Route) -> Route:
    """A legal route near one in which loads may clash. A store whose slot is taken gets another."""
    order = [rack.scenario.index_of[task_id] for task_id in wished.ids]
    favourites = np.empty_like(rack.store)
    favourites[rack.stay_of[order]] = [rack.number_of[slot] for slot in wished.slots]
    route, etv_of = (
        lay_out(rack, order, favourites),
        dict(zip(wished.ids, wished.etvs, strict=False)),
    )
    return replace(route, etvs=[etv_of[task_id] for task_id in route.ids] if etv_of else ())


def _admissions(rack: Rack) -> Floats:
    """Each task's release, or later for a store that has to make way for more urgent ones."""
    times = rack.release.copy()
    comes = np.where(rack.store == NONE, -np.inf, times[rack.store])
    leaves = np.where(rack.retrieval == NONE, np.inf, np.maximum(times[rack.retrieval], comes))
    needed = np.minimum(rack.due[rack.store], leaves)
    moments = np.unique(np.append(comes, leaves))
    for need, suits in enumerate(rack.suits):
        given = np.flatnonzero((rack.given != NONE) & suits[rack.given])
        waiting = np.flatnonzero(rack.need == need)
        waiting = waiting[np.argsort(needed[waiting], kind="stable")]
        room = np.full(len(moments), suits.sum())  # from each moment to the next
        for stay in (*given, *waiting):
            first, end = np.searchsorted(moments, (comes[stay], leaves[stay]))
            full = np.flatnonzero(room[first:end] <= 0)
            if len(full) and rack.given[stay] == NONE:
                first += full[-1] + 1
                times[rack.store[stay]] = np.nextafter(moments[first], np.inf)
            room[first:end] -= 1
    return times
