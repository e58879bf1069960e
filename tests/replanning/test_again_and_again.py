"""Seeded days that are replanned again and again."""

import random
from dataclasses import replace

import pytest

from etvsched.model.checking import motions
from etvsched.model.checking.checker import check
from etvsched.model.previous import begun_tasks, changes
from etvsched.replanning.replanner import Replanner
from etvsched.solvers.choice import solver_for
from etvsched.solvers.stopping import Stopping
from tests.replanning.days import KINDS, SEEDS, day, told, with_news

QUICK = Stopping(0.02)


def replans(seed, etvs, stock, rules, news, stopping=QUICK):
    """Each scenario, with the plan before, the replanner and its result."""
    rng, scenario, now = random.Random(seed), day(seed, 12, etvs, stock, rules), 0.0
    plan = solver_for(scenario).solve(stopping).solution
    for _ in range(4):
        now += rng.uniform(0, 0.4) * max(plan.makespan - now, 10)
        previous = told(plan, with_motions=not news or rng.random() < 0.8)
        if news:
            begun = {task.id for task in begun_tasks(scenario, previous, now)}
            scenario = with_news(scenario, begun, now, rng)
        replanner = Replanner(scenario, previous, now)
        found = replanner.solve(stopping)
        yield scenario, plan, replanner, found
        plan = found.solution


def assert_keeps_the_past(scenario, before, after, now):
    check(scenario, after)
    new = {step.task.id: step for step in after.steps}
    for old in before.steps:
        if old.begun or old.load_start - old.empty < now - 1e-6:
            step = new[old.task.id]
            assert step.begun
            assert (step.etv, step.gate, step.task.slot) == (old.etv, old.gate, old.task.slot)
            assert (step.load_start, step.finish) == pytest.approx((old.load_start, old.finish))
    assert all(step.begun or step.load_start >= now - 1e-6 for step in after.steps)
    # The checker spares history, but the ETVs must still get to what they have begun.
    steps = tuple(replace(step, begun=False) for step in after.steps)
    assert not list(motions.at_rest_while_handling(scenario, replace(after, steps=steps)))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("etvs", "stock", "rules"), KINDS)
def test_with_news_the_past_stays_and_every_plan_keeps_the_rules(etvs, stock, rules, seed):
    for scenario, before, replanner, found in replans(seed, etvs, stock, rules, news=True):
        after, now = found.solution, replanner.past.now
        assert_keeps_the_past(scenario, before, after, now)
        assert_keeps_the_past(scenario, before, replanner.carried_on, now)
        assert found.proof.lower_bound <= after.objective <= replanner.carried_on.objective
        scored = Replanner(scenario, told(after), now).as_planned()
        assert check(scenario, scored).objective == pytest.approx(after.objective)


@pytest.mark.parametrize(("seed", "rules"), [(46, 1), (87, 0), (104, 0), (345, 1), (390, 0)])
def test_three_etvs_get_to_their_begun_tasks_in_time(seed, rules):
    """On these days a new task pushes a loaded ETV, or a missed outage fits the finishes too."""
    for scenario, before, replanner, found in replans(seed, 3, 0, rules, True, Stopping(0.0)):
        assert_keeps_the_past(scenario, before, found.solution, replanner.past.now)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("etvs", "stock", "rules"), KINDS)
def test_without_news_a_plan_changes_only_to_gain(etvs, stock, rules, seed):
    for scenario, before, replanner, found in replans(seed, etvs, stock, rules, news=False):
        after, now = found.solution, replanner.past.now
        assert_keeps_the_past(scenario, before, after, now)
        assert replanner.past.warnings() == []
        assert after.objective <= before.objective + 1e-9
        if after.objective > before.objective - 1e-6:
            assert list(changes(told(before).tasks, after.steps)) == []
        kept = [[m for m in plan.motions if m.depart < now - 1e-6] for plan in (before, after)]
        assert kept[0] == kept[1]
