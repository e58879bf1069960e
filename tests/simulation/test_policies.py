from dataclasses import replace

import pytest

from etvsched.algorithms import ALGORITHMS, runner_of
from etvsched.experiment.batches.external import load_external
from etvsched.model.checking.checker import check
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.simulation.policies.choice import POLICIES, PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.simulation.synthetic.tasks import generate_tasks
from etvsched.solvers.choice import solver_for
from etvsched.swarm_settings import SwarmSettings
from tests.solvers.sequencing.brute_force import best_over_everything
from tests.support import ETV, XINZHENG, random_scenario


def play(scenario, name, notice=0.0):
    settings, rival = SwarmSettings(swarm_size=10, evaluations=300), load_external([name]).get(name)
    policy = PolicyChoice(name, settings, 1, runner_of(name) if name in ALGORITHMS else rival)
    return check(scenario, simulate(solver_for(scenario), policy, notice).schedule)


@pytest.mark.parametrize(
    ("name", "route"),
    [("fifo", "far near urgent"), ("nearest", "near urgent far"), ("due", "urgent far near")],
)
def test_the_simple_rules_by_hand(name, route):
    tasks = (
        Task("far", "outbound", Position(1, 8, 59), due=900.0),
        Task("near", "outbound", Position(1, 1, 3)),
        Task("urgent", "outbound", Position(1, 2, 20), due=500.0),
    )
    assert play(Scenario(XINZHENG, ETV, tasks), name).route.ids == route.split()


@pytest.mark.parametrize(("notice", "start", "waiting"), [(0, 100, 0), (5, 95, 0), (60, 40, 48.5)])
def test_the_etv_leaves_only_when_it_has_heard_of_a_task(notice, start, waiting):
    task = Task("a", "outbound", Position(2, 1, 5), release=100.0)  # 11.5 s away
    (step,) = play(Scenario(XINZHENG, ETV, (task,)), "fifo", notice).steps
    assert (step.start, step.waiting) == (start, waiting)


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.parametrize("notice", [0.0, 200.0])
def test_no_policy_sees_the_future(name, notice):
    tasks = generate_tasks(XINZHENG, 30, 0.5, 70, 0, seed=3)
    unknown = tasks[20]
    changed = replace(unknown, slot=tasks[19].slot, due=unknown.release + 1)
    original, other = (
        play(Scenario(XINZHENG, ETV, shift), name, notice).steps
        for shift in (tasks, (*tasks[:20], changed))
    )
    earlier = [step for step in original if step.start < unknown.release - notice]
    assert len(earlier) > 5
    assert list(other[: len(earlier)]) == earlier


@pytest.mark.parametrize("name", POLICIES)
def test_no_policy_beats_the_optimum_or_leaves_early(name):
    for seed in range(8):
        scenario, notice = random_scenario(seed, 4, timed=True), 30.0 * (seed % 3)
        schedule = play(scenario, name, notice)
        assert schedule.objective >= best_over_everything(scenario) - 1e-9
        assert all(s.start >= (s.task.release or 0) - notice - 1e-9 for s in schedule.steps)


def test_replan_is_repeatable_and_beats_the_rules_on_a_busy_shift():
    shift = Scenario(XINZHENG, ETV, generate_tasks(XINZHENG, 60, 0.5, 80, 1, seed=1))
    replanned = play(shift, "replan")
    assert replanned == play(shift, "replan")
    assert all(replanned.objective < play(shift, name).objective for name in POLICIES[:3])
