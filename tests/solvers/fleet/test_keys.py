import numpy as np
import pytest

from etvsched.model.checking.checker import check
from etvsched.solvers.fleet.random_keys import FleetKeys
from etvsched.solvers.fleet.solver import FleetSolver
from etvsched.solvers.formulation import formulate
from etvsched.swarm_settings import SwarmSettings
from tests.solvers.fleet.samples import on_a_line, random_fleet, store
from tests.swarm.running import search


def test_the_whole_part_names_the_etv_and_the_fraction_the_order():
    scenario = on_a_line(store("a", 3), store("b", 19), store("c", 5), store("d", 4, etvs=(1,)))
    route = FleetSolver(scenario).decode(np.array([0.9, 2.0, 0.1, 1.5])).route
    assert [i for i, etv in zip(route.ids, route.etvs, strict=True) if etv == 1] == ["c", "d", "a"]


@pytest.mark.parametrize("algorithm", ["abc", "pso"])
def test_a_swarm_finds_the_cost_that_the_plain_timer_gives(algorithm):
    for seed in range(12):
        scenario = random_fleet(seed, 12, timed=seed % 2)
        keys = FleetKeys(formulate(scenario))
        found = search(keys, algorithm, SwarmSettings(swarm_size=10, iterations=20), seed)
        schedule = FleetSolver(scenario).decode(found.x)
        assert check(scenario, schedule).objective == pytest.approx(found.cost)
        assert found.cost < found.curve[0].cost
