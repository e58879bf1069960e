"""Every solver, the timer and the event loop start from a `State`."""

import random
from dataclasses import replace

import pytest

from etvsched.model.checking.checker import check
from etvsched.model.state import EtvState, State
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.solvers.choice import solver_for
from etvsched.solvers.stopping import Stopping
from tests.solvers.fleet.brute_force import best_score
from tests.solvers.fleet.samples import on_a_line, random_fleet, store
from tests.support import random_scenario


def in_mid_shift(scenario, seed):
    rng = random.Random(seed)
    etvs = tuple(EtvState(at._replace(layer=1), rng.uniform(0, 90)) for at in scenario.starts)
    return scenario.resumed(State(40.0, etvs, scenario.state.loads), scenario.tasks)


@pytest.mark.parametrize("etvs", [1, 2])
def test_a_solver_reaches_the_optimum_from_any_state(etvs):
    for seed in range(10):
        day = random_fleet(seed, 3, timed=True) if etvs == 2 else random_scenario(seed, 4, seed % 2)
        scenario = in_mid_shift(day, seed)
        found = solver_for(scenario).solve(Stopping(600))
        assert found.proof.optimal
        optimum = pytest.approx(best_score(scenario)[0])
        assert check(scenario, found.solution).objective == optimum == found.proof.lower_bound
        played = check(scenario, simulate(solver_for(scenario), PolicyChoice("fifo"), 0).schedule)
        assert min(step.start for step in played.steps) >= 40


def test_a_state_worked_by_hand():
    lone = replace(on_a_line(store("a", 3)), fleet=None)
    state = State(50.0, (EtvState(lone.tasks[0].slot._replace(column=15), 70.0),))
    (step,) = solver_for(lone.resumed(state, lone.tasks)).table_order().steps
    # Free at 70 s, it drives 4 m to the entrance, loads, drives 8 m and unloads.
    assert (step.start, step.load_start, step.finish) == (70, 75, 104)


def test_each_scenario_gets_the_most_specialised_solver_that_supports_it():
    fleet = on_a_line(store("a", 3))
    chosen = [type(solver_for(day)).__name__ for day in (replace(fleet, fleet=None), fleet)]
    assert chosen == ["SequencingSolver", "FleetSolver"]
