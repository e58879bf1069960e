"""Stock with several ETVs."""

from dataclasses import replace

import pytest

from etvsched.errors import InputError
from etvsched.experiment.cases.case import problem_of
from etvsched.model.route import Route
from etvsched.model.stock import Zone
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.slots.problem import SlotProblem
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.placements import placements
from etvsched.solvers.slots.subproblem import OrderSubproblem
from etvsched.solvers.stopping import Stopping
from tests.solvers.slots.racks import at, shelf, store, tight_rack, with_fleet

PATIENT = Stopping(600)  # ends with the proof


@pytest.mark.parametrize("seed", [0, 1, 3, 5])
def test_two_etvs_reach_the_best_of_all_placements(seed):
    scenario = with_fleet(tight_rack(seed, 4, timed=seed % 2), 2)
    subject, problem = problem_of(scenario), SlotProblem(scenario)
    routes = filter(None, placements(problem))
    optimum = min(
        OrderSubproblem(scenario, type(subject.solver.in_nearest_slots))
        .solve(route, PATIENT)
        .objective
        for route in routes
    )
    outcome, bound = subject.solve(PATIENT), Bound(problem)
    assert (outcome.result, outcome.proof.optimal) == (pytest.approx(optimum), True)
    for moment in bound.earliest.tolist():
        bound.count_work_from(moment, NEVER)
    assert bound.objective <= optimum + 1e-6


def test_a_slot_is_chosen_that_the_allowed_etv_reaches():
    """Without overrun, ETV 2 reaches neither column 1 nor, with this clearance, column 2."""
    scenario = shelf([store("1", "a", etvs=(2,))], 8, {"idle": at(4)})
    scenario = with_fleet(scenario, 2, overrun=0.0)
    terminal = replace(scenario.terminal, entrances={"in": at(3)})
    scenario = replace(scenario, terminal=terminal, fleet=replace(scenario.fleet, clearance=2.0))
    subject = problem_of(scenario)
    assert subject.solve(PATIENT).route.slots == [at(5)]
    assert subject.score(Route(["1"])).route.slots == [at(5)]


def test_a_zone_that_only_an_etv_without_an_entrance_reaches_is_refused():
    scenario = shelf([store("1", "a", zone="far")], 8, zones={"far": Zone(at(7), at(7))})
    scenario = with_fleet(scenario, 2, overrun=0.0)
    with pytest.raises(InputError, match=r"no free slot of zone 'far' .* fleet.overrun"):
        problem_of(replace(scenario, fleet=replace(scenario.fleet, clearance=2.0)))
