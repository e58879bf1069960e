"""A user's route, and the checker that every schedule passes."""

from dataclasses import replace

import pytest

from etvsched.errors import InputError
from etvsched.experiment.cases.case import problem_of
from etvsched.model.checking.checker import check, faults
from etvsched.model.placed import closing_stock
from etvsched.model.route import Route
from etvsched.model.stock import OPEN, Zone
from etvsched.model.timing.timer import schedule_of
from tests.solvers.slots.racks import at, fetch, shelf, store

TASKS = [store("1", "a"), fetch("2", "old"), store("3", "b"), fetch("4", "a")]
TASKS += [store("5", "c", zone="cold")]
SHELF = shelf(TASKS, 8, {"old": at(2), "idle": at(4)}, {"cold": Zone(at(6), at(7))})


def scored(*columns, ids="12345"):
    return problem_of(SHELF).score(Route(list(ids), slots=[at(c) if c else OPEN for c in columns]))


def test_a_bare_route_gets_the_nearest_free_slots():
    outcome = scored()
    assert outcome.route.slots == [at(3), at(2), at(2), at(3), at(6)]
    # Empty and loaded: 0 + 3, 2 + 7, 8 + 2, 2 + 6, 8 + 6; and 10 s of handling
    assert outcome.result == 54
    closing = closing_stock(SHELF, schedule_of(SHELF, outcome.route))
    assert list(closing.items()) == [("b", at(2)), ("idle", at(4)), ("c", at(6))]


def test_a_slot_that_the_route_states_for_later_is_not_taken():
    assert scored(0, 0, 3, 0, 0).route.slots == [at(5), at(2), at(3), at(5), at(6)]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ((2, 2, 3, 2, 6), "task '1' stores 'a' in slot 1-1-2, which holds 'old'"),
        ((4, 2, 3, 4, 6), "slot 1-1-4, which holds 'idle'"),
        ((3, 2, 3, 3, 6), "task '3' stores 'b' in slot 1-1-3, which holds 'a'"),
        ((3, 2, 2, 5, 6), "task '4' fetches 'a' from slot 1-1-5, but it is in slot 1-1-3"),
        ((3, 5, 2, 3, 6), "task '2' uses slot 1-1-5, but its slot is 1-1-2"),
        ((8, 2, 2, 8, 6), "which is a gate"),
        ((9, 2, 2, 9, 6), "outside the rack"),
        ((7, 2, 2, 7, 6), "in zone 'cold', but it needs a slot in no zone"),
        ((3, 2, 2, 3, 5), "in no zone, but it needs a slot in zone 'cold'"),
    ],
)
def test_slots_that_break_a_rule_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        scored(*columns)


def test_a_load_is_not_fetched_before_it_is_stored():
    with pytest.raises(InputError, match="task '4' must come after task '1'"):
        scored(ids="42315")


def test_a_route_that_stores_into_a_full_rack_is_refused():
    subject = problem_of(shelf([store("in", "b"), fetch("out", "a")], 3, {"a": at(2)}))
    with pytest.raises(InputError, match="task 'in' finds no free slot in the rack"):
        subject.score(Route(["in", "out"]))


def test_tasks_on_one_slot_may_not_overlap():
    schedule = schedule_of(SHELF, scored().route)
    check(SHELF, schedule)
    first, second, third, *rest = schedule.steps
    early = replace(third, load_start=second.finish - 0.5)
    found = faults(SHELF, replace(schedule, steps=(first, second, early, *rest)))
    assert "task '2' needs slot 1-1-2 until 16" in "\n".join(found)
