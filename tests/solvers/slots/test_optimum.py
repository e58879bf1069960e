"""The solver and its bounds against an exhaustive search over order, gates and slots."""

import math
import random
from collections import deque
from dataclasses import replace

import pytest

from etvsched.experiment.cases.case import problem_of
from etvsched.model.checking.checker import check
from etvsched.model.route import Route
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.state import EtvState, State
from etvsched.model.stock import OPEN, Stock
from etvsched.model.timing.timer import schedule_of
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.solver import FleetSolver
from etvsched.solvers.incumbent import Cost
from etvsched.solvers.slots.local_search.reassign import reassign_slots
from etvsched.solvers.slots.problem import SlotProblem
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.branch_and_bound import BranchAndBound
from etvsched.solvers.slots.proofs.placements import placements
from etvsched.solvers.slots.solver import SlotSolver
from etvsched.solvers.slots.subproblem import OrderSubproblem
from etvsched.solvers.stopping import Stopping
from tests.solvers.slots.racks import (
    at,
    exhaustive_optimum,
    fetch,
    shelf,
    slots_of,
    store,
    tight_rack,
    with_fleet,
)
from tests.support import ETV, XINZHENG

RULES = [{}, {"gates": "nearest"}, {"slot_order": "ignore"}, {"cycle": "published"}, {}]
PATIENT = Stopping(600)  # ends with the proof


def seeded(seed, size):
    return tight_rack(seed, size, timed=seed % 2, **RULES[seed % len(RULES)])


@pytest.mark.parametrize("seed", [0, 1, 3, 5, 6, 7, 9, 10, 11, 12])  # those quick to exhaust
def test_six_tasks_in_a_nearly_full_rack(seed):
    scenario = seeded(seed, 6)
    optimum, outcome = exhaustive_optimum(scenario), problem_of(scenario).solve(PATIENT)
    assert outcome.result == pytest.approx(optimum, abs=1e-6)
    assert outcome.proof.optimal
    assert outcome.proof.lower_bound <= optimum + 1e-6


def rush(seed):
    """Three loads come, some of them late, and are all wanted at about the same time."""
    rng, tasks = random.Random(seed), []
    for load in "abc":
        tasks.append(store(f"in {load}", load, release=rng.choice([0.0, 0.0, 45.0])))
        release = rng.choice([50.0, 50.0, 62.0])
        tasks.append(fetch(f"out {load}", load, release=release, due=release + rng.uniform(5, 20)))
    return shelf(tasks, 5, lateness_weight=rng.choice([0.0, 3.0]))


def resumed(scenario, seed):
    """Later in the day, with the ETVs busy elsewhere, and the stock's slots in the state alone."""
    rng, loads = random.Random(seed), scenario.stock.loads
    etvs = tuple(EtvState(start._replace(layer=1), rng.uniform(0, 90)) for start in scenario.starts)
    if len(etvs) == 1:
        etvs = (etvs[0]._replace(position=rng.choice(slots_of(scenario))),)
    fetches = {stay.retrieval for stay in scenario.stays if stay.store is None}
    tasks = [replace(t, slot=OPEN) if n in fetches else t for n, t in enumerate(scenario.tasks)]
    return scenario.resumed(State(40.0, etvs, loads), tasks)


SMALL = [*(seeded(n, 4) for n in range(20)), *map(rush, range(15))]
RESUMED = [resumed(scenario, seed) for seed, scenario in enumerate(SMALL)]


@pytest.mark.parametrize("scenario", RESUMED[::2] + RESUMED[1:10:2])
def test_the_optimum_is_proven_from_any_state(scenario):
    solver, optimum = solver_for(scenario), pytest.approx(exhaustive_optimum(scenario))
    found = solver.solve(PATIENT)
    assert check(scenario, found.solution).objective == optimum == found.proof.lower_bound
    check(scenario, solver.complete(Route(solver.table_order().route.ids)))
    check(scenario, simulate(solver, PolicyChoice("fifo"), 0).schedule)


@pytest.mark.parametrize("seed", range(4))
def test_a_later_start_shifts_the_bounds(seed):
    early = with_fleet(tight_rack(2 * seed, 8), 1 + seed % 2)
    late = early.resumed(replace(early.state, time=1000.0), early.tasks)
    bounds = [Bound(SlotProblem(scenario)) for scenario in (early, late)]
    assert bounds[1].objective == pytest.approx(bounds[0].objective + 1000)
    for bound in bounds:
        bound.count_work_from(bound.earliest.min(), NEVER)
    assert bounds[1].objective == pytest.approx(bounds[0].objective + 1000)


def test_a_late_start_makes_a_task_critical():
    """From second 0 the store has slack. From 800 s it is tardy, so `for_wait` leaves it alone."""
    tasks = [store("in", "a", due=500.0), fetch("out", "b", release=2000.0)]
    early = shelf(tasks, 7, {"b": at(6)})
    for day, moved in (
        (early, True),
        (early.resumed(replace(early.state, time=800.0), tasks), False),
    ):
        schedule = solver_for(day).complete(Route(["in", "out"], slots=[at(5), at(6)]))
        routes = [reassign_slots(SlotProblem(day), schedule, n, True, NEVER) for n in range(5)]
        assert any(route.slots[0] != at(5) for route in routes) == moved


@pytest.mark.parametrize("seed", range(3))
def test_another_order_solver_proves_the_optimum_by_itself(seed, monkeypatch):
    monkeypatch.delattr("etvsched.solvers.slots.solve.BranchAndBound")
    scenario = resumed(seeded(seed, 3), seed)
    found = SlotSolver(scenario, FleetSolver).solve(PATIENT)
    optimum = pytest.approx(exhaustive_optimum(scenario))
    assert check(scenario, found.solution).objective == optimum == found.proof.lower_bound


@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_hold_for_etvs_that_are_free_at_different_times(seed):
    scenario = resumed(with_fleet(seeded(seed, 3), 2), seed)
    problem, subproblem = SlotProblem(scenario), OrderSubproblem(scenario, FleetSolver)
    optimum = min(subproblem.solve(r, PATIENT).objective for r in placements(problem) if r)
    bound = Bound(problem)
    for moment in bound.earliest.tolist():
        bound.count_work_from(moment, NEVER)
    assert 40 < bound.objective <= optimum + 1e-6
    assert solver_for(scenario).solve(PATIENT).objective == pytest.approx(optimum)


@pytest.mark.parametrize("scenario", SMALL + RESUMED)
def test_the_bounds_hold_from_every_moment(scenario):
    problem, optimum = SlotProblem(scenario), exhaustive_optimum(scenario)
    bound = Bound(problem)
    for moment in set(bound.earliest.tolist()):
        bound.count_work_from(moment, NEVER)
        search = BranchAndBound(problem, bound, Cost(math.inf, 0.0), moment, False)
        deque(search.nodes, 0)
        assert moment < search.upper_bound.objective <= optimum + 1e-6
        assert moment > problem.start_time or search.upper_bound.objective == pytest.approx(optimum)
    assert 0 < bound.objective <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_the_best_of_all_placements_is_the_optimum(seed):
    scenario = seeded(seed, 3)
    subject = problem_of(scenario)
    routes = filter(None, placements(SlotProblem(scenario)))
    best = min(
        OrderSubproblem(scenario, type(subject.solver.in_nearest_slots))
        .solve(route, PATIENT)
        .objective
        for route in routes
    )
    assert best == pytest.approx(exhaustive_optimum(scenario), abs=1e-6)


def test_a_store_is_put_on_the_way_to_the_next_task():
    # Into column 4 (4 s), on to 5 (2 s), out at 6 (2 s), and 4 s of handling
    scenario = shelf([store("in", "a"), fetch("out", "b")], loads={"b": at(5), "c": at(3)})
    outcome = problem_of(scenario).solve(PATIENT)
    assert (outcome.result, outcome.proof.optimal) == (12, True)


def test_a_stopped_search_claims_no_proof():
    scenario = seeded(3, 6)
    outcome = problem_of(scenario).solve(Stopping(0))
    assert not outcome.proof.optimal
    assert outcome.proof.lower_bound < exhaustive_optimum(scenario) <= outcome.result + 1e-6


def test_a_rush_at_the_end_is_proven_in_a_large_rack():
    """Each load alone could have the best slot. The bound must see that they cannot all."""
    tasks = [store(f"in{n}", f"{n}", release=60.0 * n) for n in range(16)]
    tasks += [fetch(f"out{n}", f"{n}", release=5000.0, gates=("C2",)) for n in range(16)]
    scenario = Scenario(XINZHENG, ETV, tuple(tasks), Rules(), None, Stock({}))
    # There and back to the 16 slots nearest to the exit, but the ETV can wait at the farthest.
    times = sorted(scenario.move_time(s, XINZHENG.exits["C2"]) for s in slots_of(scenario))[:16]
    bound = Bound(SlotProblem(scenario))
    bound.count_work_from(5000.0, NEVER)
    assert bound.objective == pytest.approx(5000 + 16 * 25 + 2 * sum(times) - times[-1])


def test_of_equal_objectives_the_one_with_less_waiting_wins():
    tasks = [store("a", "a", release=10.0), store("b", "b", release=10.0)]
    tasks += [fetch("last", "c", release=500.0)]
    scenario = shelf(tasks, 9, loads={"c": at(8)})
    schedule = schedule_of(scenario, problem_of(scenario).solve(PATIENT).route)
    # The first goes to column 2 and back, 2 s each way, with 2 s of handling.
    assert schedule.objective == 504
    assert [step.wait for step in schedule.steps] == [0, 6, 0]


def test_loads_that_share_a_given_slot_take_turns_as_the_rules_allow():
    tasks = [store("a in", "a", slot=at(3), release=100.0), fetch("a out", "a", slot=at(3))]
    tasks += [store("b in", "b", slot=at(3)), fetch("b out", "b", slot=at(3))]
    listed = shelf(tasks)
    free = replace(listed, rules=Rules(slot_order="ignore"))
    assert problem_of(listed).solve(PATIENT).route.ids == ["a in", "a out", "b in", "b out"]
    assert problem_of(free).solve(PATIENT).route.ids == ["b in", "b out", "a in", "a out"]
