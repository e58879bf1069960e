"""Bad input to the rules is exit 2, with the file and line."""

import pytest

from tests.rules.yard import PAIR, TWO_OUT, sets, write

TRIO = "fleet={size: 3, clearance: 2, overrun: 4}"
NO_OVERRUN = "fleet={size: 2, clearance: 2}"


def listing(*outages):
    """The first is on line 16."""
    return "outages:\n" + "".join(f"  - {outage}\n" for outage in outages)


@pytest.mark.parametrize(
    ("outages", "fleet", "message"),
    [
        (["{gate: C}"], [], "'C' is an unknown gate"),
        (["{etv: 3}"], [PAIR], "'3' is an unknown ETV"),
        (["{etv: 1, gate: A}"], [], "either a gate or an etv"),
        (["{gate: A, until: 5}"], [], "unknown key 'until'"),
        (["A"], [], "an outage is a mapping"),
        (["{gate: A, at: 1-1-1}"], [], "a gate's outage has none"),
        (["{gate: A, from: 90, to: 1 min}"], [], "ends before it begins"),
        (["{gate: A, from: '11:30', to: '10:00'}"], ["model.start_time=06:00"], "ends before it"),
        (["{gate: A, from: -5}"], [], "from: '-5' is not a time from 0"),
        (["{gate: A, to: '10:00'}"], [], "set model.start_time"),
        (["{etv: 1, from: 90, at: 1-1-22}"], [], "outside the rack"),
        (["{etv: 1, from: 90, at: 1-1-20}"], [NO_OVERRUN], "can park from column 1 to 19"),
        (["{etv: 2, from: 90}"], [TRIO], "say where it parks"),
        (["{etv: 1, from: 5, to: 9, at: 1-1-20}"], [], "at 1-1-20 before 20.0 s"),
        (["{etv: 1, to: 50}", "{etv: 1, from: 55, to: 60, at: 1-1-9}"], [], "before 59.0 s"),
        (["{etv: 1, to: 50}", "{etv: 1, from: 40, at: 1-1-9}"], [], "parks elsewhere"),
        (["{etv: 2, to: 50}", "{etv: 1, from: 40, at: 1-1-20}"], [PAIR], "at least 2 m before"),
        (["{etv: 1, from: 40, at: 1-1-9}", "{etv: 2, from: 50, at: 1-1-5}"], [PAIR], "2 m after"),
        # ETV 2 must first leave, by one column.
        (["{etv: 2, to: 50}", "{etv: 1, from: 51, to: 60, at: 1-1-20}"], [PAIR], "before 52.0 s"),
        (["{etv: 1, from: 90, to: 99, at: 1-1-5}", "{etv: 1, from: 40, to: 80}"], [], "one an at"),
    ],
)
def test_a_bad_outage(cli, outages, fleet, message):
    write(more=listing(*outages))
    (refusal,) = cli("score", "yard.yaml", *sets(*fleet), code=2).stderr.splitlines()
    assert refusal.startswith(f"Error: yard.yaml, line {15 + len(outages)}: outages: ")
    assert message in refusal


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("terminal.clearing_time", "-1", "is not a time from 0"),
        ("terminal.clearing_time", "2:00", "may be hours or minutes"),
        ("terminal.clearing_time.C", "5", "'C' is an unknown gate"),
        ("terminal.gate_places", "0", "from 1 to 100"),
        ("terminal.gate_places.A", "101", "from 1 to 100"),
        ("model.safety_margin", "-1 min", "is not a time from 0"),
    ],
)
@pytest.mark.parametrize("flag", ["--set", "--sweep"])
def test_a_bad_setting(cli, flag, key, value, message):
    write()
    refusal = cli("solve", "yard.yaml", flag, f"{key}={value}", code=2).stderr
    assert f"command line: {key}: " in refusal
    assert message in refusal


@pytest.mark.parametrize("column", ["priority", "handling_time"])
def test_a_negative_cell(cli, column):
    write("slot,X\nO(1-1-3),1\nO(1-1-4),-2\n")
    refusal = cli("score", "yard.yaml", *sets(f"table.columns.{column}=X"), code=2).stderr
    assert f"tasks.csv, line 3: {column} (X): '-2' is not a" in refusal


@pytest.mark.parametrize(("outage", "most"), [("{gate: A, to: 1}", 2000), ("{etv: 1, to: 1}", 200)])
def test_too_many_outages(cli, outage, most):
    write(more=listing(*[outage] * most))
    cli("check", "yard.yaml")
    write(more=listing(*[outage] * (most + 1)))
    assert f"limit of {most:,}" in cli("check", "yard.yaml", code=2).stderr


@pytest.mark.parametrize(
    "rule",
    [
        "terminal.clearing_time=1",
        "terminal.gate_places=2",
        "outages=[{gate: A, to: 1}]",
        "model.safety_margin=1",
        "table.columns.priority=X",
        "table.columns.handling_time=X",
    ],
)
def test_the_published_cycle_refuses_each_rule(cli, rule):
    write("slot,X\nO(1-1-3),2\n", "model: {cycle: published}")
    refusal = cli("score", "yard.yaml", *sets(rule), code=2).stderr
    assert "cannot be used with model.cycle: published (yard.yaml, line 15)" in refusal


@pytest.mark.parametrize(
    ("row", "outage", "settings"),
    [
        ("z,O(1-1-9),B,", "{gate: B}", []),
        ("z,O(1-1-9),B,", "{gate: B, from: 41}", []),  # its visit would end at 42 s
        ("z,O(1-1-9),,100", "{etv: 1, from: 110}", []),
        ("z,O(1-1-21),,30", "{etv: 2, from: 20}", [NO_OVERRUN]),
        ("z,I(1-1-9),,30", "{gate: R, from: 35}", []),
    ],
)
def test_an_impossible_task_is_named_with_the_outage_that_is_to_blame(cli, row, outage, settings):
    write(f"id,slot,gate,release\na,O(1-1-3),,\n{row}\n", listing("{gate: A, from: 9000}", outage))
    (refusal,) = cli("check", "yard.yaml", *sets(*settings), code=2).stderr.splitlines()
    assert refusal.startswith("Error: tasks.csv, line 3: task 'z' is made impossible by the outage")
    assert "(yard.yaml, line 17), which has no end" in refusal
    assert "line 16" not in refusal


def test_a_store_without_a_slot_needs_an_open_entrance_too(cli):
    write("id,direction,load,release\nz,in,L,30\n", "stock: []\n" + listing("{gate: R, from: 35}"))
    assert "task 'z' is made impossible" in cli("check", "yard.yaml", code=2).stderr


@pytest.mark.parametrize("command", [["score"], ["solve"], ["solve", "--sweep", "etv.start=1-1-1"]])
def test_tasks_that_are_possible_only_one_at_a_time(cli, command):
    write(TWO_OUT, listing("{etv: 1, from: 40}"))
    refusal = cli(*command, "yard.yaml", code=2).stderr
    assert "Error: tasks.csv, line " in refusal
    assert "done before the outage of ETV 1 from 40 s (yard.yaml, line 16)" in refusal


ONE_ORDER_WORKS = "id,slot,gate\na,O(1-1-3),A\nb,O(1-1-4),B\n", listing("{gate: B, from: 45}")


def test_solve_goes_on_if_only_the_tables_order_strands_a_task(cli, ask):
    write(*ONE_ORDER_WORKS)
    answer = ask("solve", "yard.yaml", "--out", "out", "--no-plots")
    assert answer["route"] == ["b", "a"]
    assert answer.get("table_order_objective") is None
    cli("solve", "yard.yaml", "--sweep", "etv.handling_time=9,10", "--no-plots")


def test_a_policy_that_strands_a_task_is_named(cli):
    write(*ONE_ORDER_WORKS)
    refusal = cli("simulate", "yard.yaml", "--policies", "fifo", "--no-plots", code=2).stderr
    assert "under fifo (run 1), task 'b' is not done in time for the outage of gate 'B'" in refusal
