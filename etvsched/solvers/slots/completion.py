"""Completes a user's route with the slots that it leaves open."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from etvsched.arrays import Ints
from etvsched.errors import InputError
from etvsched.model.checking.order import check_order
from etvsched.model.checking.stock import check_slots
from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.stock import OPEN
from etvsched.solvers.slots.construction import NearestSlots, construct, route_of
from etvsched.solvers.slots.problem import NONE, SlotProblem, name_of_zone


def complete_slots(problem: SlotProblem, route: Route) -> Route:
    """The route with a slot for each task: its own, or the given one, or the nearest free one.

    Raises InputError unless the route can be followed.
    """
    scenario = problem.scenario
    order = [scenario.index_of[task_id] for task_id in route.ids]
    check_order(scenario, order)
    stays, stated = problem.stay_of[order].tolist(), route.slots or [OPEN] * problem.size
    chosen = [OPEN if slot == NONE else problem.slots[slot] for slot in problem.given]  # by stay
    for stay, slot in zip(stays, stated, strict=True):
        chosen[stay] = chosen[stay] if slot == OPEN else slot
    _choose_the_rest(problem, route, order, chosen)
    slots = [chosen[stay] if at == OPEN else at for stay, at in zip(stays, stated, strict=True)]
    check_slots(scenario, filled := replace(route, slots=slots))
    return filled


def with_wanted_slots(
    problem: SlotProblem, order: list[int], wanted: Mapping[int, Position], first: Sequence[int]
) -> Route:
    """The tasks in a legal `order`. A store gets its `wanted` slot, by task, if it may and can.

    The stores in `first` choose first, and then the rest by their order. One that misses out gets
    a slot that nobody wants meanwhile. Only if there is none does the order change.
    """
    begins, ends = (each.tolist() for each in _spans(problem, order))
    slot_of, spans = problem.given.copy(), defaultdict[int, list[int]](list)
    for stay in np.lexsort(
        (begins, ~np.isin(problem.store, first), problem.given == NONE)
    ).tolist():
        slot = slot_of.item(stay)
        if slot == NONE:
            slot = problem.number_of.get(wanted.get(problem.store.item(stay), OPEN), NONE)
            if slot == NONE or not problem.eligible[problem.load_class[stay], slot]:
                continue
        if all(ends[other] < begins[stay] or ends[stay] < begins[other] for other in spans[slot]):
            slot_of[stay] = slot
            spans[slot].append(stay)
        elif slot_of[stay] != NONE:
            return construct(problem, order, slot_of)
    if (slot_of == NONE).any():
        chosen = [OPEN if slot == NONE else problem.slots[slot] for slot in slot_of]
        try:
            _choose_the_rest(problem, Route(), order, chosen)
        except InputError:
            return construct(problem, order, slot_of)
        slot_of = np.array([problem.number_of[slot] for slot in chosen])
    return route_of(problem, order, slot_of)


def _spans(problem: SlotProblem, order: list[int]) -> tuple[Ints, Ints]:
    """(stays,) twice: the places in the order of each stay's store, and of its retrieval."""
    step = np.append(np.argsort(order), problem.size)  # by task; NONE indexes the last entry
    return np.where(problem.store == NONE, -1, step[problem.store]), step[problem.retrieval]


def _choose_the_rest(
    problem: SlotProblem, route: Route, order: list[int], chosen: list[Position]
) -> None:
    """Give each stay without one the nearest slot that is free until its load leaves again."""
    begins, ends = _spans(problem, order)
    slot_of = np.array([problem.number_of.get(slot, NONE) for slot in chosen])
    nearest = NearestSlots(problem)
    reached = {etv: problem.reached_by(etv) for etv in set(route.etvs)}
    for stay in sorted((s for s, slot in enumerate(chosen) if slot == OPEN), key=begins.item):
        usable = np.ones(len(problem.places), bool)
        usable[slot_of[(begins < ends[stay]) & (ends > begins[stay])]] = False  # NONE is no slot
        for etv in (route.etvs[s] for s in (begins[stay], ends[stay]) if s < len(route.etvs)):
            usable &= reached[etv]
        candidates = nearest(problem.store[stay])
        if not usable[slot := candidates[usable[candidates].argmax()]]:
            task = problem.scenario.tasks[problem.store[stay]]
            raise InputError(
                f"task {task.id!r} finds no free slot in {name_of_zone(task.zone)} at its "
                "place in the route; fetch a load before it"
            )
        slot_of[stay], chosen[stay] = slot, problem.slots[slot]
