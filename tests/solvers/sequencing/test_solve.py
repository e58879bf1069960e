import threading
from dataclasses import replace

import pytest

from etvsched.model.layout import Position
from etvsched.model.task import Task
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.solvers.sequencing.brute_force import best_over_everything
from tests.solvers.sequencing.days import generated_day
from tests.support import (
    PUBLISHED,
    paper_scenario,
    random_day,
    random_scenario,
    to_problem,
    to_schedule,
)


def solved(scenario, time_limit=60, stop=None):
    problem = to_problem(scenario)
    result = solve(problem, Stopping(time_limit, stop))
    schedule = to_schedule(scenario, result.solution.tolist())  # checks the precedence
    assert schedule.objective == pytest.approx(result.objective, rel=1e-9)
    assert result.proof.lower_bound <= result.objective
    return result, schedule


@pytest.mark.parametrize(
    ("rules", "optimum"),
    [
        (PUBLISHED, 6600.969),
        ({"gates": "nearest", "slot_order": "ignore"}, 4743.438),
        ({"slot_order": "ignore"}, 4673.982),
        ({}, 4673.982),
    ],
)
def test_the_reference_optima_are_proven(rules, optimum):
    result, _ = solved(paper_scenario(**rules))
    assert result.proof.optimal
    assert result.objective == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"directions": ("inbound",)},
        {"directions": ("outbound",)},
        {"cycle": "published"},
        {"gates": "nearest", "slot_order": "ignore"},
        {"lateness_weight": 0.5},
    ],
)
def test_small_terminals_match_brute_force(timed, options):
    for seed in range(15):
        scenario = random_scenario(seed, 1 + seed % 5, timed, **options)
        result, _ = solved(scenario)
        assert result.proof.optimal
        assert result.objective == pytest.approx(best_over_everything(scenario), abs=1e-6)


def test_a_deadline_changes_the_best_exit():
    fetch = Task("fetch", "outbound", Position(1, 1, 11))
    store = Task("store", "inbound", Position(1, 1, 59), gates=("R9",), after=("fetch",))
    relaxed = replace(paper_scenario(), tasks=(fetch, store))
    urgent = replace(relaxed, tasks=(replace(fetch, due=58.0), store))
    # From 1-1-1, 22.75 s to the slot, 25 s of handling, and 9.625 s back to C1 at column 8.
    assert solved(urgent)[1].steps[0].finish == pytest.approx(57.375)
    assert solved(urgent)[1].gates["fetch"] == "C1"
    assert solved(relaxed)[1].gates["fetch"] != "C1"  # any exit on the way to R9 is quicker
    for scenario in relaxed, urgent:
        assert solved(scenario)[0].objective == pytest.approx(best_over_everything(scenario))


@pytest.mark.parametrize("seed", [1, 5, 7])  # on 5 and 7 the assignment bound alone falls short
def test_600_independent_tasks_are_proven(seed):
    assert solved(random_day(600, seed, slot_order="ignore"))[0].proof.optimal


def test_a_proven_answer_does_not_depend_on_the_time_limit():
    scenario = random_day(60, 0, **PUBLISHED)
    first, second = solved(scenario, 60)[0], solved(scenario, 90)[0]
    assert first.proof.optimal
    assert first.solution.tolist() == second.solution.tolist()


@pytest.mark.parametrize("timed", [False, True])
def test_a_search_that_is_cut_short_gives_a_legal_route_and_a_true_bound(timed):
    stop = threading.Event()
    stop.set()
    for seed in range(10):
        scenario = random_scenario(seed, 5, timed)
        optimum = best_over_everything(scenario)
        for result, _ in solved(scenario, 0), solved(scenario, 60, stop):
            assert result.proof.lower_bound <= optimum + 1e-9
            assert not result.proof.optimal or result.objective == pytest.approx(optimum)


def test_a_large_day_that_reuses_slots_is_legal_and_not_called_optimal():
    result, schedule = solved(random_day(3000, 0), time_limit=1)
    assert len(schedule.steps) == 3000
    assert not result.proof.optimal
    assert result.proof.lower_bound < result.objective


@pytest.mark.parametrize("timed", [False, True])
def test_a_gap_ends_the_search_and_progress_is_told(timed):
    problem = to_problem(generated_day(300, 38, seed=1) if timed else random_day(1500, 0))
    told = []
    found = solve(problem, Stopping(60, gap_percent=1, on_progress=lambda *x: told.append(x)))
    costs, bounds = zip(*told, strict=True)
    assert found.proof.lower_bound < found.objective <= 1.01 * found.proof.lower_bound
    assert told[-1] == pytest.approx((found.objective, found.proof.lower_bound))
    assert (list(costs), list(bounds)) == (sorted(costs, reverse=True), sorted(bounds))


def test_the_answer_is_no_worse_than_its_start():
    problem = to_problem(random_scenario(4, 10, timed=True))
    optimum = solve(problem, Stopping(60))
    assert solve(problem, Stopping(0)).objective > optimum.objective
    assert solve(problem, Stopping(0), start=optimum.solution).objective == optimum.objective
