"""Under all rules at once, every way of making a schedule agrees with an exhaustive search."""

from dataclasses import replace

import numpy as np
import pytest

from etvsched.model.checking.checker import check
from etvsched.model.outages import FOREVER, Outages, StrandedError
from etvsched.model.placed import with_slots
from etvsched.model.timing.timer import schedule_of
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.fleet.construction import first_plan
from etvsched.solvers.fleet.goals import goals_of
from etvsched.solvers.fleet.rolling import RollingAnnealer
from etvsched.solvers.slots.proofs.placements import placements
from etvsched.solvers.stopping import Stopping
from tests.rules.brute_force import best_objective
from tests.rules.samples import ruled_day, with_all_rules
from tests.solvers.slots.racks import tight_rack, with_fleet


@pytest.mark.parametrize(("etvs", "size", "seeds"), [(1, 3, 20), (1, 5, 8), (2, 3, 24), (2, 5, 3)])
def test_the_solver_proves_the_optimum_of_an_exhaustive_search(etvs, size, seeds):
    for seed in range(seeds):
        scenario = ruled_day(seed, size, etvs)
        solver = solver_for(scenario)
        found = solver.solve(Stopping(600))
        objective = check(scenario, found.solution).objective
        assert best_objective(scenario, upper=objective + 1) == pytest.approx(objective), seed
        assert found.proof.optimal, seed
        assert bound_of(solver.problem, NEVER).lower_bound <= objective * (1 + 1e-12), seed


def test_a_task_is_called_stranded_only_if_no_schedule_does_it():
    stranded = 0
    for seed in range(30):
        scenario = ruled_day(seed, 3, 1 + seed % 2)
        gates, etvs = scenario.outages.gates, scenario.outages.etvs
        if seed % 3:
            etvs = etvs[0], etvs[1]._replace(end=FOREVER)
        else:
            gates = gates[0], gates[1]._replace(end=FOREVER)
        scenario = replace(scenario, outages=Outages(gates, etvs))
        optimum = best_objective(scenario, upper=1e9)
        if optimum < 1e9:
            found = solver_for(scenario).solve(Stopping(600))
            assert check(scenario, found.solution).objective == pytest.approx(optimum), seed
        else:
            stranded += 1
            with pytest.raises(StrandedError, match="which has no end"):
                solver_for(scenario).solve(Stopping(600))
    assert 3 < stranded < 27


def test_the_bound_holds_where_an_etv_stays_wherever_its_last_task_ended():
    scenario = ruled_day(18, 5, 1)
    assert bound_of(solver_for(scenario).problem, NEVER).lower_bound <= best_objective(scenario)


@pytest.mark.parametrize("etvs", [1, 2, 3])
def test_the_search_knows_the_cost_that_the_timer_gives(etvs):
    for seed in range(6):
        scenario = ruled_day(seed, 80, etvs)
        solver, annealer = solver_for(scenario), RollingAnnealer()
        plans = [first_plan(solver.problem, SearchData.of(solver.problem))]
        plans += [annealer.improve(plans[0], goal, 150) for goal in goals_of(solver.problem)]
        plans.append(solver.random_keys().plan_of(np.random.default_rng(seed).random(80) * etvs))
        assert plans[1].cost.beats(plans[0].cost), seed
        for plan in plans:
            schedule = check(scenario, solver.time(plan))
            assert etvs > 2 or schedule.objective == pytest.approx(plan.cost.objective), seed
            assert schedule_of(scenario, schedule.route).objective == pytest.approx(
                schedule.objective
            )
        assert bound_of(solver.problem, NEVER).lower_bound <= plans[1].cost.objective, seed


@pytest.mark.parametrize("etvs", [1, 2, 3])
@pytest.mark.parametrize("stock", [False, True])
def test_policies_and_given_routes_keep_every_rule(etvs, stock):
    for seed in range(8):
        scenario = ruled_day(seed, 12, etvs)
        if stock:
            scenario = with_all_rules(with_fleet(tight_rack(seed, 10, timed=True), etvs), seed)
        solver = solver_for(scenario)
        check(scenario, solver.table_order())
        for policy in "fifo", "nearest", "due", "replan":
            played = simulate(solver, PolicyChoice(policy), 40.0 * (seed % 2)).schedule
            again = check(scenario, solver.complete(check(scenario, played).route))
            assert again.objective == pytest.approx(played.objective), (seed, policy)


@pytest.mark.parametrize("etvs", [1, 2])
def test_with_stock_the_bound_holds_over_all_slots(etvs):
    for seed in range(2):
        scenario = with_all_rules(with_fleet(tight_rack(seed, 3, timed=True), etvs), seed)
        solver = solver_for(scenario)
        found = solver.solve(Stopping(600))
        routes = filter(None, placements(solver.problem))
        optimum = min(best_objective(with_slots(scenario, route)) for route in routes)
        assert check(scenario, found.solution).objective == pytest.approx(optimum), seed
        assert found.proof.optimal
