"""A replan of a few tasks, against an exhaustive search over the plans that share its past."""

import random

import pytest

from etvsched.model.checking.checker import check
from etvsched.model.placed import with_slots
from etvsched.model.previous import begun_tasks
from etvsched.replanning.replanner import Replanner
from etvsched.solvers.choice import solver_for
from etvsched.solvers.slots.problem import SlotProblem
from etvsched.solvers.slots.proofs.placements import placements
from etvsched.solvers.stopping import Stopping
from tests.replanning.days import KINDS, SEEDS, day, told, with_news
from tests.replanning.exhaustive import best_with_past


def in_every_slot(scenario, begun):
    """A scenario without stock for each choice of slots that agrees with the begun tasks."""
    if not scenario.stock:
        yield scenario
        return
    slots = {step.task.id: step.task.slot for step in begun}
    for route in filter(None, placements(SlotProblem(scenario))):
        if slots.items() <= set(zip(route.ids, route.slots, strict=True)):
            placed = with_slots(scenario, route)
            if all(set(task.after) <= slots.keys() for task in placed.tasks if task.id in slots):
                yield placed


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("etvs", "stock", "rules"), KINDS)
def test_a_replan_is_the_best_plan_with_its_past(etvs, stock, rules, seed):
    rng, scenario = random.Random(seed), day(seed, 3 if stock else 6, etvs, stock, rules)
    plan = solver_for(scenario).table_order()
    starts = sorted(step.load_start - step.empty for step in plan.steps)
    last = (etvs == 3) if stock else etvs + 1  # of the begun tasks, so that few are left
    now, previous = max(rng.uniform(*starts[last : last + 2]), 1), told(plan)
    ids = {task.id for task in begun_tasks(scenario, previous, now)}
    scenario = with_news(scenario, ids, now, rng, outages=False)

    found = Replanner(scenario, previous, now).solve(Stopping(60))
    objective = check(scenario, found.solution).objective
    begun = [step for step in plan.steps if step.task.id in ids]
    motions, optimum = [each for each in plan.motions if each.depart < now], objective + 1
    for placed in in_every_slot(scenario, begun):
        optimum = best_with_past(placed, begun, motions, now, optimum)
    assert found.proof.lower_bound <= optimum + 1e-4
    if etvs < 3 or found.proof.optimal:  # three may need longer to give way than any two
        assert objective == pytest.approx(optimum, abs=1e-4)
        assert found.proof.optimal
