"""Completes a user's route with the slots that it leaves open."""

from dataclasses import replace

import numpy as np

from etvsched.errors import InputError
from etvsched.model.checking.order import check_order
from etvsched.model.checking.stock import check_slots
from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.stock import OPEN
from etvsched.solvers.slots.construction import NearestSlots
from etvsched.solvers.slots.problem import NONE, SlotProblem, name_of_zone


def complete_slots(problem: SlotProblem, route: Route) -> Route:
    """The route with a slot for each task: its own, or the given one, or the nearest free one.

    Raises InputError unless the route can be followed.
    """
    scenario = problem.scenario
    order = [scenario.index_of[task_id] for task_id in route.ids]
    check_order(scenario, order)
    stays, stated = problem.stay_of[order].tolist(), route.slots or [OPEN] * problem.size
    chosen = {stay: problem.slots[slot] for stay, slot in enumerate(problem.given) if slot != NONE}
    chosen |= {stay: slot for stay, slot in zip(stays, stated, strict=True) if slot != OPEN}
    _choose_the_rest(problem, route, order, chosen)
    slots = [chosen[stay] if at == OPEN else at for stay, at in zip(stays, stated, strict=True)]
    check_slots(scenario, filled := replace(route, slots=slots))
    return filled


def _choose_the_rest(
    problem: SlotProblem, route: Route, order: list[int], chosen: dict[int, Position]
) -> None:
    """Give each stay not in `chosen` the nearest slot that is free until its load leaves again."""
    step = np.append(np.argsort(order), problem.size)  # by task; NONE indexes the last entry
    begins, ends = np.where(problem.store == NONE, -1, step[problem.store]), step[problem.retrieval]
    claims: dict[int, list[int]] = {}  # by slot, the steps at which chosen stays begin, last first
    for stay in sorted(chosen, key=lambda stay: -begins[stay]):
        if chosen[stay] in problem.number_of:
            claims.setdefault(problem.number_of[chosen[stay]], []).append(begins[stay])
    never = problem.size + 1
    next_claim, taken_until = np.full(len(problem.slots), never), np.full(len(problem.slots), -1)
    next_claim[list(claims)] = [steps[-1] for steps in claims.values()]
    nearest, reached = (
        NearestSlots(problem),
        {etv: problem.reached_by(etv) for etv in set(route.etvs)},
    )

    for stay in np.argsort(begins, kind="stable").tolist():
        if stay not in chosen:
            candidates = nearest(problem.store[stay])
            candidates = candidates[
                (taken_until[candidates] < begins[stay]) & (next_claim[candidates] > ends[stay])
            ]
            for etv in (route.etvs[s] for s in (begins[stay], ends[stay]) if s < len(route.etvs)):
                candidates = candidates[reached[etv][candidates]]
            if not len(candidates):
                task = problem.scenario.tasks[problem.store[stay]]
                raise InputError(
                    f"task {task.id!r} finds no free slot in {name_of_zone(task.zone)} at its "
                    "place in the route; fetch a load before it"
                )
            chosen[stay], taken_until[candidates[0]] = problem.slots[candidates[0]], ends[stay]
        elif (slot := problem.number_of.get(chosen[stay])) is not None:
            claims[slot].pop()
            next_claim[slot] = claims[slot][-1] if claims[slot] else never
            taken_until[slot] = ends[stay]
