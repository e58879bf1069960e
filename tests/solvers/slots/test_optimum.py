"""The solver and its bounds against an exhaustive search over order, gates and slots."""

import math
import random
from collections import deque
from dataclasses import replace

import pytest

from etvsched.experiment.cases.case import problem_of
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.stock import Stock
from etvsched.model.timing.timer import schedule_of
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.incumbent import Cost
from etvsched.solvers.slots.ordering import Ordering
from etvsched.solvers.slots.proofs.bound import Bound
from etvsched.solvers.slots.proofs.branching import Branching
from etvsched.solvers.slots.proofs.placements import placements
from etvsched.solvers.slots.rack import Rack
from etvsched.solvers.stopping import Stopping
from tests.solvers.slots.racks import (
    at,
    exhaustive_optimum,
    fetch,
    shelf,
    slots_of,
    store,
    tight_rack,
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


@pytest.mark.parametrize("scenario", [*(seeded(n, 4) for n in range(20)), *map(rush, range(15))])
def test_the_bounds_hold_from_every_moment(scenario):
    rack, optimum = Rack(scenario), exhaustive_optimum(scenario)
    bound = Bound(rack)
    for moment in set(bound.earliest.tolist()):
        bound.count_work_from(moment, NEVER)
        search = Branching(rack, bound, Cost(math.inf, 0.0), moment)
        deque(search.steps, 0)
        assert moment < search.to_beat.objective <= optimum + 1e-6
        assert moment or search.to_beat.objective == pytest.approx(optimum)
    assert 0 < bound.objective <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_the_best_of_all_placements_is_the_optimum(seed):
    scenario = seeded(seed, 3)
    subject = problem_of(scenario)
    routes = filter(None, placements(Rack(scenario)))
    best = min(
        Ordering(scenario, type(subject.solver.in_nearest_slots))
        .improve(route, PATIENT)[0]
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
    bound = Bound(Rack(scenario))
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
