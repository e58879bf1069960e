"""Slots that are chosen while tasks keep arriving. Each replay passes the checkers."""

from dataclasses import replace

import pytest

from etvsched.experiment.cases.case import problem_of
from etvsched.model.scenario import Scenario
from etvsched.model.stock import Stock
from etvsched.model.timing.timer import schedule_of
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.synthetic.tasks import generate_tasks
from etvsched.swarm_settings import SwarmSettings
from tests.solvers.slots.racks import at, fetch, shelf, store, tight_rack, with_fleet
from tests.support import ETV, XINZHENG


def played(scenario, policy, notice=0.0):
    outcome = problem_of(scenario).simulate(PolicyChoice(policy, SwarmSettings(), 1), notice)
    return schedule_of(scenario, outcome.route)


def test_a_store_takes_a_slot_that_was_emptied_since_it_became_known():
    tasks = [fetch("out", "old"), store("in", "new")]
    steps = played(shelf(tasks, 5, {"old": at(2), "idle": at(3), "also": at(4)}), "fifo").steps
    assert [(step.task.id, step.task.slot) for step in steps] == [("out", at(2)), ("in", at(2))]


def test_scarce_room_goes_to_the_load_that_is_due_first():
    tasks = [fetch("out", "old", release=50.0), store("a in", "a"), store("b in", "b", release=1.0)]
    tasks += [fetch("a out", "a", due=900.0), fetch("b out", "b", due=200.0)]
    route = played(shelf(tasks, 3, {"old": at(2)}), "due").route.ids
    assert route == ["out", "b in", "b out", "a in", "a out"]


@pytest.mark.parametrize("etvs", [1, 2, 3])
@pytest.mark.parametrize("policy", ["fifo", "nearest", "due", "replan"])
def test_a_nearly_full_rack_is_worked_off(policy, etvs):
    for seed in range(4):
        rules = [{}, {"gates": "nearest"}, {"slot_order": "ignore"}, {"cycle": "published"}][seed]
        scenario = with_fleet(tight_rack(seed + 10 * etvs, 12, timed=True, **rules), etvs)
        schedule = played(scenario, policy, notice=40.0 * (seed % 2))
        assert sorted(schedule.route.ids) == sorted(scenario.ids)


@pytest.mark.parametrize("etvs", [1, 2])
@pytest.mark.parametrize("policy", ["nearest", "replan"])
def test_what_is_not_known_yet_changes_nothing(policy, etvs):
    tasks = generate_tasks(XINZHENG, 40, 0.5, 80, 0, 1, Stock({}))
    whole = with_fleet(Scenario(XINZHENG, ETV, tasks, stock=Stock({})), etvs)

    def begun(scenario):
        steps = [s for s in played(scenario, policy).steps if s.finish < tasks[25].release]
        return [(step.task.id, step.task.slot, step.gate, step.etv, step.finish) for step in steps]

    assert begun(whole) == begun(replace(whole, tasks=tasks[:25]))
    assert len(begun(whole)) > 15
