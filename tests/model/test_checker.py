import random
from dataclasses import replace

import numpy as np
import pytest

from etvsched.errors import RunError
from etvsched.model.checking.checker import check, faults
from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.stock import OPEN, Stock, Zone
from etvsched.model.task import Task
from etvsched.model.timing.timer import schedule_of
from tests.solvers.fleet.samples import on_a_line, store

SCENARIO = on_a_line(store("a", 3), store("b", 19))
MOTIONS = [(1, 0, 11, 0, 10), (2, 15, 26, 20, 10), (1, 21, 30, 10, 2), (2, 36, 45, 10, 18)]
GOOD = Route(["a", "b"], ["in", "in"], (), (), [1, 2], [11, 26], [30, 45], MOTIONS)


def faults_of(scenario=SCENARIO, **changes):
    route = replace(GOOD, **changes)
    route = replace(route, motions=[Motion(*motion) for motion in route.motions])
    return "\n".join(faults(scenario, schedule_of(scenario, route)))


def with_motion(index, *motion):
    return [*MOTIONS[:index], motion, *MOTIONS[index + 1 :]]


def test_a_schedule_worked_by_hand_passes():
    assert not faults_of()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        # ETV 2 comes 1.5 s too early, while ETV 1 is only just leaving.
        ({"motions": with_motion(1, 2, 13.5, 24.5, 20, 10)}, "ETVs 1 and 2 are 2.500 m apart"),
        ({"motions": with_motion(0, 1, 0, 10, 0, 10)}, "must take 11.000 s"),
        ({"motions": with_motion(2, 1, 20, 29, 10, 2)}, "is not at rest"),
        ({"motions": with_motion(2, 1, 21, 29, 10, 3)}, "is not at column 3"),
        ({"motions": with_motion(2, 1, 21, 29, 9, 2)}, "does not start where"),
        ({"motions": [*MOTIONS, (1, 40, 48, 2, -5)]}, "leaves its part of the rail"),
        ({"load_starts": [10, 26]}, "is not at column 11"),
        ({"ids": ["a", "a"]}, "every task once"),
    ],
)
def test_broken_motions_are_found(changes, words):
    assert words in faults_of(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"release": 27.0}, "before its release"),
        ({"after": ("a",)}, "before task 'a' is unloaded"),
        ({"etvs": (1,)}, "may not use ETV 2"),
        ({"gates": ("other",)}, "may not use gate"),
    ],
)
def test_broken_rules_of_tasks_are_found(changes, words):
    assert words in faults_of(on_a_line(store("a", 3), store("b", 19, **changes)))


def test_a_slow_lift_is_found():
    task = store("b", 19)
    high = on_a_line(store("a", 3), replace(task, slot=task.slot._replace(layer=20)))
    assert "lift" in faults_of(high)
    with pytest.raises(RunError, match="fault in etvsched"):
        check(high, schedule_of(high, replace(GOOD, motions=[Motion(*m) for m in MOTIONS])))


def test_the_closest_approach_is_that_of_a_fine_simulation():
    rng, times = random.Random(1), np.arange(0, 30, 1e-3)
    for _ in range(40):
        motions, paths = [], []
        for etv, x in ((1, 8), (2, 12)):
            depart, distance = rng.uniform(0, 3), rng.uniform(1, 8)
            motions.append((etv, depart, depart + 1 + distance, x, x + distance))
            speed = np.clip(np.minimum(times - depart, depart + 1 + distance - times), 0, 1)
            paths.append(x + np.cumsum(speed) * 1e-3)
        closest = (paths[1] - paths[0]).min()
        for clearance, collides in ((closest + 0.01, True), (closest - 0.01, False)):
            scenario = on_a_line(*SCENARIO.tasks, starts=(9, 13), clearance=clearance)
            assert ("m apart" in faults_of(scenario, motions=motions)) == collides


LONE = replace(on_a_line(store("a", 3, due=35.0), store("b", 19)), fleet=None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, ""),
        ({"load_start": 10.9}, "still on the way to 1-1-11"),
        ({"finish": 39.9, "tardiness": 4.9}, "still on the way to 1-1-3"),
        ({"finish": 40.1, "tardiness": 5.1}, "for task 'b', ETV 1 is still busy"),
        ({"tardiness": 0.0}, "wrong tardiness"),
        ({"etv": 2}, "may not use ETV 2"),
        ({"task": store("a", 4)}, "but its slot is 1-1-3"),
    ],
)
def test_a_lone_etv_is_held_to_the_same_rules(changes, words):
    schedule = schedule_of(LONE, Route(["a", "b"], ["in", "in"]))
    first, second = schedule.steps
    assert (first.load_start, first.finish, second.load_start) == (11, 40, 49)
    found = next(faults(LONE, replace(schedule, steps=(replace(first, **changes), second))), "")
    assert words in found
    assert bool(found) == bool(words)


@pytest.mark.parametrize(
    ("slots", "words"),
    [
        ((2, 2), ""),
        ((2, 3), "fetches 'new' from slot 1-1-3, but it is in slot 1-1-2"),
        ((5, 5), "which holds 'old'"),
        ((11, 11), "which is a gate"),
        ((20, 20), "which is in zone 'cold', but it needs a slot in no zone"),
    ],
)
def test_broken_rules_of_the_stock_are_found(slots, words):
    def at(column):
        return Position(1, 1, column)

    tasks = Task("in", "inbound", OPEN, load="new"), Task("out", "outbound", OPEN, load="new")
    scenario = replace(
        LONE, tasks=tasks, stock=Stock({"old": at(5)}, {"cold": Zone(at(20), at(21))})
    )
    route = Route(["in", "out"], ["in", "out"], slots=list(map(at, slots)))
    found = next(faults(scenario, schedule_of(scenario, route)), "")
    assert words in found
    assert bool(found) == bool(words)
