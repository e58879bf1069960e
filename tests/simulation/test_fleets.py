from dataclasses import replace

import numpy as np
import pytest

from etvsched.algorithms import runner_of
from etvsched.model.checking.checker import faults
from etvsched.model.timing.given import complete
from etvsched.model.timing.timer import schedule_of
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.solvers.choice import solver_for
from etvsched.swarm_settings import SwarmSettings
from tests.solvers.fleet.samples import on_a_line, random_fleet, store

POLICIES = ["fifo", "nearest", "due", "replan", "abc"]


def play(scenario, name, notice=0.0):
    runner = runner_of(name) if name == "abc" else None
    choice = PolicyChoice(name, SwarmSettings(swarm_size=6, evaluations=60), 1, runner)
    return simulate(solver_for(scenario), choice, notice).schedule.route


def test_a_replay_worked_by_hand():
    scenario = on_a_line(store("a", 3, release=100.0), store("b", 19, release=105.0))
    route = play(scenario, "fifo")
    assert (route.etvs, route.departures, route.load_starts) == ([1, 2], [100, 105], [111, 126])
    assert play(scenario, "fifo", notice=50).load_starts == [100, 115]


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.parametrize("etvs", [2, 3])
def test_a_replay_keeps_every_rule_and_its_times_can_be_scored(name, etvs):
    for seed in range(20):
        scenario = random_fleet(seed, 10, etvs, timed=seed % 4)
        route = play(scenario, name, notice=40.0 * (seed % 3))
        assert not list(faults(scenario, schedule_of(scenario, route))), seed
        loads, unloads = np.round([route.load_starts, route.unload_starts], 3).tolist()
        again = complete(scenario, replace(route, load_starts=loads, unload_starts=unloads))
        assert again.route.load_starts == pytest.approx(route.load_starts, abs=2e-3)


@pytest.mark.parametrize("name", POLICIES)
def test_nothing_moves_for_a_task_that_is_not_known_yet(name):
    for seed in range(10):
        scenario = random_fleet(seed, 10, 2 + seed % 2, timed=True, slot_order="ignore")
        scenario = replace(scenario, tasks=tuple(replace(t, after=()) for t in scenario.tasks))
        last = max(scenario.tasks, key=lambda task: task.release or 0)
        without = replace(scenario, tasks=tuple(t for t in scenario.tasks if t is not last))
        early = [
            [motion for motion in play(day, name, 20).motions if motion.depart < last.release - 20]
            for day in (scenario, without)
        ]
        assert early[0] == early[1], seed
