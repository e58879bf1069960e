import random
from dataclasses import replace

import numpy as np
import pytest

from etvsched.errors import InputError
from etvsched.model.checking.checker import faults
from etvsched.model.route import Route
from etvsched.model.timing import given
from etvsched.model.timing.timer import schedule_of, time_operations
from tests.solvers.fleet.samples import on_a_line, random_fleet, random_plan, store


def complete(scenario, route):
    return given.complete(scenario, route).route


SCENARIO = on_a_line(store("a", 3), store("b", 19))
GOOD = Route(["a", "b"], etvs=[1, 2], load_starts=[11, 26], unload_starts=[30, 45])


def test_later_times_are_kept():
    route = complete(SCENARIO, replace(GOOD, load_starts=[11, 27.5], unload_starts=[33, 60]))
    assert (route.load_starts, route.unload_starts) == ([11, 27.5], [33, 60])


def test_a_conflict_names_both_tasks_the_moment_and_the_setting():
    with pytest.raises(InputError) as error:
        complete(SCENARIO, replace(GOOD, load_starts=[11, 25.5]))
    assert str(error.value) == (
        "at 25.500 s ETV 2 loads task 'b' at column 11, but ETV 1 loads task 'a' at column 11 "
        "until 21.000 s. The fleet.clearance of 4 m rules that out before 26.000 s"
    )


@pytest.mark.parametrize(
    ("rules", "changes", "words"),
    [
        ({}, {"unload_starts": [29, 45]}, "cannot be there before 30.000 s"),
        ({}, {"unload_starts": [5, 45]}, "unload_start before its load_start"),
        ({}, {"etvs": [1, 1]}, "still carries task 'a'"),
        ({}, {"etvs": ()}, "needs the columns"),
        ({}, {"ids": ["a", "a"]}, "leaves out task 'b'"),
        ({"release": 27.0}, {}, "not released until 27.000 s"),
        ({"after": ("a",)}, {}, "must come after task 'a'"),
        ({"etvs": (1,)}, {}, "may not use ETV 2"),
    ],
)
def test_a_route_that_cannot_be_followed_is_refused(rules, changes, words):
    with pytest.raises(InputError, match=words):
        complete(on_a_line(store("a", 3), store("b", 19, **rules)), replace(GOOD, **changes))


def test_an_etv_that_cannot_reach_is_refused():
    with pytest.raises(InputError, match=r"ETV 2 cannot reach .*fleet\.overrun"):
        complete(on_a_line(store("a", 3), overrun=0.0), Route(["a"], etvs=[2]))


def test_an_order_by_etv_need_only_keep_the_precedence_on_each():
    scenario = on_a_line(store("a", 3), store("b", 19, after=("a",)))
    assert complete(scenario, Route(["b", "a"], etvs=[2, 1])).load_starts == [11, 40]
    for etvs in ([1, 1], ()):
        with pytest.raises(InputError, match="'b' must come after task 'a'"):
            complete(scenario, Route(["b", "a"], etvs=etvs))


def to_the_millisecond(route):
    loads, unloads = np.round([route.load_starts, route.unload_starts], 3).tolist()
    return replace(route, load_starts=loads, unload_starts=unloads)


@pytest.mark.parametrize("etvs", [2, 3, 4])
def test_our_own_times_come_back_from_three_decimals(etvs):
    for seed in range(60):
        scenario = random_fleet(seed, 10, etvs, timed=seed % 2)
        held = time_operations(scenario, *random_plan(scenario, random.Random(seed))).route
        again = complete(scenario, to_the_millisecond(held))
        assert again.load_starts == pytest.approx(held.load_starts, abs=1e-3)
        for part in (Route(held.ids), Route(held.ids, etvs=held.etvs)):
            ours = complete(scenario, part)
            assert not list(faults(scenario, schedule_of(scenario, ours)))
            again = complete(scenario, to_the_millisecond(ours))
            assert again.load_starts == pytest.approx(ours.load_starts, abs=1e-9)
