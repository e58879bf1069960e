"""What a route's file says besides the order."""

import json

import pytest

from etvsched.inputs.config import read_given_route
from etvsched.model.route import Route
from etvsched.model.stock import OPEN
from tests.inputs.samples import assert_lines, load, refusal, save

FLEET = "fleet={size: 2, clearance: 11.25, overrun: 22.5}"
STOCK = "stock=[]"
TIMED = "id,gate,row,layer,column,etv,load_start,unload_start\n"
ROWS = "b,r2,2,2,3,2,30.000000000000004,60\na,R1,1,2,3,1,12.5,1 min\n"


def route(content, *overrides):
    config = load(*overrides, table="id,slot\na,I(1-2-3)\nb,I(2-2-3)\n")
    return read_given_route(str(save("route.csv", content)), config, pytest.fail)


def test_a_schedule_is_read_to_the_last_digit_and_in_the_order_of_loading():
    assert route(TIMED + ROWS, FLEET, STOCK) == Route(
        ["a", "b"],
        ["R1", "R2"],
        slots=[(1, 2, 3), (2, 2, 3)],
        etvs=[1, 2],
        load_starts=[12.5, 30.000000000000004],
        unload_starts=[60, 60],
    )


def test_one_etv_without_stock_takes_the_order_alone():
    assert route(TIMED + ROWS.replace("r2", "?")) == Route(["b", "a"])


def test_without_times_the_gates_are_chosen_anew():
    assert route("id,etv,gate\nb,1,R1\na,2.0,R1\n", FLEET) == Route(["b", "a"], etvs=[1, 2])


def test_a_slot_may_be_left_open():
    assert route("id,slot\nb,\na,1-2-3\n", STOCK).slots == [OPEN, (1, 2, 3)]
    assert not route("id,slot\nb,\na,\n", STOCK).slots


def test_the_json_of_solve_keeps_its_etvs_and_slots():
    answer = {"route": ["b", "a"], "etvs": {"a": 1, "b": 2}, "slots": {"a": "1-2-3", "b": "2-2-3"}}
    given = route(json.dumps(answer), FLEET, STOCK)
    assert given == Route(["b", "a"], slots=[(2, 2, 3), (1, 2, 3)], etvs=[2, 1])


def test_times_saved_with_a_decimal_comma():
    given = route("id;etv;load_start;unload_start\na;1;1,5;30\nb;2;2,125;40\n", FLEET)
    assert given.load_starts == [1.5, 2.125]


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("id,etv\na,1\nb,3\n", "line 3: etv: '3' is an unknown ETV"),
        ("id,etv\na,1\nb,\n", "line 3: etv: this cell is empty"),
        ("id,load_start,unload_start\na,1,2\nb,3,4\n", "has no etv"),
        ("id,etv,load_start\na,1,2\nb,2,4\n", "has no unload_start"),
        (TIMED + ROWS.replace("12.5", "-1"), "line 3: load_start: '-1' is not a time"),
        (TIMED + ROWS.replace("r2", "R9"), "line 2: gate: 'R9' is an unknown gate"),
        ("id,slot\na,1-1-5\nb,\n", "line 2: 1-1-5 is the place of the gate 'R1'"),
        ("id,slot\na,3-1-5\nb,\n", "line 2: 3-1-5 is outside the rack"),
    ],
)
def test_a_faulty_cell(content, phrase):
    assert_lines(refusal(route, content, FLEET, STOCK), ("route.csv", phrase))
