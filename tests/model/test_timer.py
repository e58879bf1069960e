import random
from dataclasses import replace

import pytest

from etvsched.model.checking.checker import faults
from etvsched.model.fleet import Fleet, Motion
from etvsched.model.rail import Assignment
from etvsched.model.time_use import time_use
from etvsched.model.timing.own_rail import OwnRail
from etvsched.model.timing.timer import schedule_of, time_earliest_first, time_operations
from tests.solvers.fleet.samples import (
    on_a_line,
    random_fleet,
    random_plan,
    start_by_pairs,
    starting_points,
    store,
)
from tests.support import random_scenario


def test_two_etvs_at_one_gate_worked_by_hand():
    scenario = on_a_line(store("a", 3), store("b", 19))
    route = time_earliest_first(scenario, [Assignment(1, "in"), Assignment(2, "in")], [0, 1]).route
    # ETV 1 loads from 11 to 21 s. ETV 2 may arrive T(4 m) = 5 s later. Each then rides 8 m.
    assert route.load_starts == [11, 26]
    assert route.unload_starts == [30, 45]
    assert route.motions == [
        Motion(1, 0, 11, 0, 10),
        Motion(2, 15, 26, 20, 10),
        Motion(1, 21, 30, 10, 2),
        Motion(2, 36, 45, 10, 18),
    ]
    uses = time_use(scenario, schedule_of(scenario, route))
    assert uses == [(1, 1, 40, 15, 0, 0, 0), (2, 1, 40, 0, 15, 0, 0)]


def test_an_idle_etv_gives_way():
    scenario = on_a_line(store("a", 20))
    route = time_earliest_first(scenario, [Assignment(1, "in")], [0]).route
    assert route.unload_starts == [31]
    assert route.motions[-1] == Motion(2, 27, 31, 20, 23)
    assert time_use(scenario, schedule_of(scenario, route))[1] == (2, 0, 0, 37, 4, 0, 0)


def starts_by_pairs(scenario, ways, jobs):
    done, starts, clock = starting_points(scenario), {}, 0.0
    handling = scenario.vehicle.handling_time
    for job in jobs:
        task, (etv, gate) = scenario.tasks[job], ways[job]
        position = scenario.ends(task, gate)[job in starts]
        parents = [starts[a][1] + handling for a, b in scenario.precedence if b == job]
        not_before = max(clock, task.release or 0, *parents)
        clock = start_by_pairs(scenario, done, etv, position, not_before)
        starts.setdefault(job, []).append(clock)
        done.append((etv, position, clock + handling))
    return {scenario.ids[job]: pytest.approx(times) for job, times in starts.items()}


@pytest.mark.parametrize("etvs", [2, 3, 5])
def test_any_order_of_operations_gets_motions_that_pass_the_check(etvs):
    for seed in range(150):
        scenario = random_fleet(seed, 10, etvs, timed=seed % 2)
        ways, jobs = random_plan(scenario, random.Random(seed))
        route = time_operations(scenario, ways, jobs).route
        schedule = schedule_of(scenario, route)
        assert not list(faults(scenario, schedule)), seed
        for use in time_use(scenario, schedule):
            assert min(use) >= 0
            assert sum(use[2:]) == pytest.approx(schedule.makespan)
        if etvs == 2:  # no waiting beyond what is necessary
            times = zip(route.ids, route.load_starts, route.unload_starts, strict=True)
            assert {i: [a, b] for i, a, b in times} == starts_by_pairs(scenario, ways, jobs), seed


def test_a_lone_etv_has_the_times_of_a_fleet_of_one():
    for seed in range(40):
        lone = random_scenario(seed, 10, timed=True)
        plan = random_plan(lone, random.Random(seed))
        fleet_of_one = replace(lone, fleet=Fleet(lone.starts, 0.0))
        own, shared = (time_operations(each, *plan).steps for each in (lone, fleet_of_one))
        assert [step.finish for step in own] == pytest.approx([step.finish for step in shared])


def test_rounding_never_starts_an_unloading_before_it_is_allowed():
    """The timetable asks until it is given the time that it asked for."""
    for seed in range(50):
        scenario = random_scenario(seed, 1)
        rail, there = OwnRail(scenario), scenario.tasks[0].slot
        rail.enter(loading := rail.approach(1, scenario.starts[0], 12.3, seed / 7, 0.0))
        allowed = loading.end + scenario.move_time(loading.position, there)
        assert rail.approach(1, there, 12.3, allowed, 0.0).start >= allowed
