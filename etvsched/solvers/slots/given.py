"""The slots of a route that a user brings."""

from dataclasses import replace

import numpy as np

from etvsched.errors import InputError
from etvsched.model.checking.order import check_order
from etvsched.model.checking.stock import check_slots
from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.stock import OPEN
from etvsched.solvers.slots.nearest import Ranking
from etvsched.solvers.slots.rack import NONE, Rack, name_of_zone


def fill_in(rack: Rack, route: Route) -> Route:
    """With a slot for each task: the route's, or the table's, or the nearest that is free.

    Raises InputError unless the route can be followed.
    """
    scenario = rack.scenario
    order = [scenario.index_of[task_id] for task_id in route.ids]
    check_order(scenario, order)
    stays, stated = rack.stay_of[order].tolist(), route.slots or [OPEN] * rack.size
    listed = [scenario.tasks[task].slot for task in order]
    chosen = {
        stay: slot for stay, slot in zip(stays * 2, [*listed, *stated], strict=True) if slot != OPEN
    }
    _choose_the_rest(rack, route, order, chosen)
    slots = [
        chosen[stay] if slot == OPEN else slot for stay, slot in zip(stays, stated, strict=True)
    ]
    check_slots(scenario, filled := replace(route, slots=slots))
    return filled


def _choose_the_rest(
    rack: Rack, route: Route, order: list[int], chosen: dict[int, Position]
) -> None:
    """A slot counts as free if it is so until the load leaves again."""
    step = np.append(np.argsort(order), rack.size)  # the last is for NONE
    begins, ends = np.where(rack.store == NONE, -1, step[rack.store]), step[rack.retrieval]
    claims: dict[int, list[int]] = {}  # by slot, the steps at which chosen stays begin, last first
    for stay in sorted(chosen, key=lambda stay: -begins[stay]):
        if chosen[stay] in rack.number_of:
            claims.setdefault(rack.number_of[chosen[stay]], []).append(begins[stay])
    never = rack.size + 1
    next_claim, taken_until = np.full(len(rack.slots), never), np.full(len(rack.slots), -1)
    next_claim[list(claims)] = [steps[-1] for steps in claims.values()]
    ranking, reached = Ranking(rack), {etv: rack.reached_by(etv) for etv in set(route.etvs)}

    for stay in np.argsort(begins, kind="stable").tolist():
        if stay not in chosen:
            liked = ranking(rack.store[stay])
            liked = liked[(taken_until[liked] < begins[stay]) & (next_claim[liked] > ends[stay])]
            for etv in (route.etvs[s] for s in (begins[stay], ends[stay]) if s < len(route.etvs)):
                liked = liked[reached[etv][liked]]
            if not len(liked):
                task = rack.scenario.tasks[rack.store[stay]]
                raise InputError(
                    f"task {task.id!r} finds no free slot in {name_of_zone(task.zone)} at its "
                    "place in the route; fetch a load before it"
                )
            chosen[stay], taken_until[liked[0]] = rack.slots[liked[0]], ends[stay]
        elif (slot := rack.number_of.get(chosen[stay])) is not None:
            claims[slot].pop()
            next_claim[slot] = claims[slot][-1] if claims[slot] else never
            taken_until[slot] = ends[stay]
