"""A rack that is nearly full never deadlocks, and one that must overflow says so."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from etvsched.errors import InputError
from etvsched.experiment.cases.case import problem_of
from etvsched.model.checking.order import check_order
from etvsched.model.checking.stock import check_slots
from etvsched.model.stock import Zone
from etvsched.solvers.slots.construction import construct, in_release_order
from etvsched.solvers.slots.problem import SlotProblem
from tests.solvers.slots.racks import at, exhaustive_optimum, fetch, shelf, store, tight_rack


def check(scenario, route):
    check_order(scenario, [scenario.index_of[task_id] for task_id in route.ids])
    check_slots(scenario, route)


def test_a_full_rack_works_by_fetching_first():
    scenario = shelf([store("in", "c"), fetch("out", "b")], 4, {"a": at(2), "b": at(3)})
    route = problem_of(scenario).table_order().route
    assert (route.ids, route.slots) == (["out", "in"], [at(3), at(3)])


def test_the_last_slot_is_not_given_for_good_while_others_must_pass_through_it():
    tasks = [store("stays", "a"), store("in", "b"), fetch("out", "b")]
    assert problem_of(shelf(tasks, 3)).table_order().route.ids == ["in", "out", "stays"]


def test_a_slot_that_a_later_store_names_is_left_for_it():
    route = problem_of(shelf([store("1", "a"), store("2", "b", slot=at(2))])).table_order().route
    assert route.slots == [at(3), at(2)]


def test_where_slots_run_short_the_load_that_is_needed_last_waits_outside():
    tasks = [store("slow in", "a", release=0.0), fetch("slow out", "a", release=900.0)]
    tasks += [store("quick in", "b", release=100.0), fetch("quick out", "b", release=200.0)]
    assert in_release_order(SlotProblem(shelf(tasks, 3))).ids == [
        "quick in",
        "quick out",
        "slow in",
        "slow out",
    ]


def test_an_overflow_that_only_after_forces_is_named():
    tasks = [store(f"in {load}", load, zone="cold") for load in "abc"]
    tasks += [fetch(f"out {load}", load, after=("in a", "in b", "in c")) for load in "abc"]
    with pytest.raises(InputError, match=r"zone 'cold' overflows.* 1 store .*in whatever order"):
        problem_of(shelf(tasks, zones={"cold": Zone(at(2), at(3))}))


@pytest.mark.parametrize("seed", range(60))
def test_any_order_is_finished(seed):
    order = ["listed", "ignore"][seed % 2]
    scenario = tight_rack(seed, 25, linked=0.4 * (seed % 3), named=0.3, slot_order=order)
    problem, rng = SlotProblem(scenario), np.random.default_rng(seed)
    for _ in range(3):
        check(scenario, construct(problem, rng.permutation(25).tolist()))


def test_a_refusal_is_never_wrong():
    refused = 0
    for seed in range(60):
        rng, tasks = random.Random(seed), [store(f"in {load}", load) for load in "abcd"]
        stores = [task.id for task in tasks]
        for load in "abcd":
            after = tuple(rng.sample(stores, rng.randint(2, 3)))
            tasks.append(fetch(f"out {load}", load, after=after))
        scenario = shelf(tasks, 4)
        try:
            check(scenario, in_release_order(SlotProblem(scenario)))
        except InputError:
            refused += 1
            assert exhaustive_optimum(scenario) == math.inf
    assert 10 < refused < 50


def test_many_loads_pass_through_one_slot():
    tasks = [store(f"in {n}", f"{n}") for n in range(2000)]
    tasks += [replace(task, id=f"out {task.load}", direction="outbound") for task in tasks]
    scenario = shelf(tasks, 3)
    check(scenario, in_release_order(SlotProblem(scenario)))
