"""Each rule through the commands, on cases that are worked out by hand.

Without a rule, `a` is unloaded at A from 16 to 26 s, and `b` from 44 to 54 s.
"""

import shutil
from pathlib import Path

import pytest

import etvsched
from tests.rules.yard import PAIR, TWO_OUT, sets, write
from tests.support import read_csv

ONLY_A = "terminal.exits={A: 2-1-1}"
CLEARING = "terminal.clearing_time=100"
FOUR_OUT = TWO_OUT + "c,O(1-1-5)\nd,O(1-1-6)\n"
DUE = "id,slot,due,Prio\na,O(1-1-3),{},\nb,O(1-1-4),{},3\n"


def finishes(folder="out"):
    return [float(row["finish"]) for row in read_csv(f"{folder}/schedule.csv")]


@pytest.mark.parametrize(
    ("tasks", "settings", "expected"),
    [
        (TWO_OUT, [], [26, 54]),
        (TWO_OUT, [CLEARING], [26, 136]),
        (TWO_OUT, ["terminal.clearing_time={R: 100}"], [26, 54]),
        # Places come back one at a time: at 126 s, and then at 226 s.
        (FOUR_OUT, [CLEARING, "terminal.gate_places=2"], [26, 54, 136, 236]),
        # A name in both lists is one gate.
        ("slot\nO(1-1-3)\nI(1-1-5)\n", [CLEARING, "terminal.entrances={A: 2-1-1}"], [26, 151]),
        ("slot\nO(1-1-3)\nI(1-1-5)\n", [CLEARING], [26, 51]),
        (TWO_OUT, ["outages=[{gate: A, from: 25, to: 90}]"], [100, 128]),
        (TWO_OUT, ["outages=[{gate: A, from: 26, to: 90}]"], [26, 100]),
        # The clearing goes on during the outage.
        (
            TWO_OUT,
            ["terminal.clearing_time=50", "outages=[{gate: A, from: 30, to: 90}]"],
            [26, 100],
        ),
        (TWO_OUT, ["outages=[{etv: 1, from: 30, to: 100}]"], [26, 128]),
        # It parks one layer above `b`, so only the lift has to move.
        (TWO_OUT, ["outages=[{etv: 1, from: 30, to: 100, at: 1-2-4}]"], [26, 126]),
        # No task is interrupted.
        (TWO_OUT, ["outages=[{etv: 1, from: 25, to: 100}]"], [126, 154]),
        # One that is under way has the ETV at its start.
        (TWO_OUT, ["outages=[{etv: 1, from: 0, to: 100, at: 1-1-20}]"], [126, 154]),
        # One that begins after the last unloading asks for nothing.
        (TWO_OUT, ["outages=[{etv: 1, from: 55, at: 1-1-21}]"], [26, 54]),
        (
            "slot,Deck (min)\nO(1-1-3),0.5\nO(1-1-4),\n",
            ["table.columns.handling_time=Deck (min)"],
            [66, 94],
        ),
    ],
)
def test_the_times_of_the_tables_order(cli, tasks, settings, expected):
    write(tasks)
    cli("score", "yard.yaml", *sets(ONLY_A, *settings), "--out", "out", "--no-plots")
    assert finishes() == pytest.approx(expected)


def test_the_solver_takes_another_gate_and_a_plan_without_the_rule_runs_late(ask):
    write()
    Path("ideal.csv").write_text("id,gate\na,A\nb,A\n")
    late = ask("score", "yard.yaml", "--route", "ideal.csv", *sets(CLEARING))
    best = ask("solve", "yard.yaml", *sets(CLEARING))
    assert (late["total_time"], best["total_time"]) == pytest.approx((136, 68))
    assert (best["gates"], best["status"]) == ({"a": "A", "b": "B"}, "optimal")


def test_a_task_table_as_the_route_leaves_its_choices_of_gates_open(ask):
    write("id,slot,gate\na,O(1-1-3),A\nb,O(1-1-4),A|B\n")
    answer = ask("score", "yard.yaml", "--route", "tasks.csv", *sets(CLEARING))
    assert answer["total_time"] == pytest.approx(68)


def test_a_priority_changes_the_order_but_not_how_lateness_is_counted(ask):
    write(DUE.format(26, 28))
    plain, weighted = (
        ask("solve", "yard.yaml", *sets(*s)) for s in ([], ["table.columns.priority=Prio"])
    )
    assert (plain["route"], plain["objective"]) == (["a", "b"], pytest.approx(54 + 100 * 26))
    assert (weighted["route"], weighted["objective"]) == (["b", "a"], pytest.approx(54 + 100 * 28))
    listed = ask("score", "yard.yaml", *sets("table.columns.priority=Prio"))
    assert (listed["total_lateness"], listed["objective"]) == pytest.approx((26, 54 + 300 * 26))


def test_a_margin_puts_the_tight_task_first(ask):
    write(DUE.format(100, 60))
    listed, best = (
        ask(c, "yard.yaml", *sets("model.safety_margin=40")) for c in ("score", "solve")
    )
    assert (listed["objective"], best["objective"]) == pytest.approx((54 + 34, 54 + 8))
    assert (best["route"], listed["late_tasks"]) == (["b", "a"], {})
    assert (listed["least_slack"], best["least_slack"]) == pytest.approx((6, 32))


def test_an_outer_etv_parks_in_the_overrun_so_the_other_reaches_the_last_column(cli):
    write("id,slot,gate\nz,O(1-1-21),B\n", "outages: [{etv: 2, from: 5}]")
    cli("solve", "yard.yaml", *sets(PAIR), "--out", "out", "--no-plots")
    assert finishes() == pytest.approx([41])
    assert [float(m["to_x"]) for m in read_csv("out/motions.csv") if m["etv"] == "2"] == [22]


@pytest.mark.parametrize("command", [["solve"], ["simulate", "--policies", "fifo", "--workers", 1]])
def test_one_command_says_what_a_second_place_buys(cli, command):
    write()
    sweep = "--sweep", "terminal.gate_places.A=1,2", "--sweep", "terminal.clearing_time=0,2 min"
    cli(*command, "yard.yaml", *sets(ONLY_A), *sweep, "--out", "out", "--no-plots")
    found = {
        (int(row["terminal.gate_places.A"]), float(row["terminal.clearing_time"])): row[
            "total_time"
        ]
        for row in read_csv("out/summary.csv")
    }
    expected = {(1, 0): 54, (2, 0): 54, (1, 120): 156, (2, 120): 54}
    assert {point: float(time) for point, time in found.items()} == pytest.approx(expected)


def test_run_sweeps_a_rule_too(cli):
    write(DUE.format(100, 60), "experiment: {sweep: {model.safety_margin: [0, 40]}}")
    few = "--algorithms", "abc", "--runs", 1, "--evaluations", 400, "--workers", 1
    cli("run", "yard.yaml", *few, "--out", "out", "--no-plots")
    found = {float(r["model.safety_margin"]): float(r["min"]) for r in read_csv("out/summary.csv")}
    assert found == pytest.approx({0: 54, 40: 62})


@pytest.mark.usefixtures("cli")
def test_the_api_takes_the_rules_as_settings():
    write()
    settings = {"terminal.clearing_time": {"A": 100}, "outages": [{"gate": "B", "to": "1 min"}]}
    assert etvsched.solve(etvsched.load("yard.yaml", settings=settings))[
        "total_time"
    ] == pytest.approx(70)


ALL_RULES = """\
outages:
  - {gate: B, from: 40, to: 90}
  - {etv: 1, from: 45, to: 70}
  - {etv: 1, from: 1000}
model: {safety_margin: 30}
table: {columns: {priority: Prio, handling_time: Deck}}
"""
DAY = """\
id,slot,load,release,due,Prio,Deck
a,O(1-1-3),A1,,90,2,4
b,O(1-1-14),B1,10,80,,
c,I(1-2-9),C1,20,150,0.5,12
d,O(1-2-18),D1,,120,,
"""
STOCK = "stock=[{load: A1, slot: 1-1-3}, {load: B1, slot: 1-1-14}, {load: D1, slot: 1-2-18}]"


@pytest.mark.parametrize("more", [[], [PAIR], [STOCK], [PAIR, STOCK]])
def test_a_day_under_all_rules_is_scored_and_rebuilt_as_it_was_solved(cli, ask, more):
    write(DAY, ALL_RULES)
    given = "yard.yaml", *sets(CLEARING, "terminal.gate_places.A=2", *more)
    solved = ask("solve", *given, "--out", "out", "--no-plots")
    scored = ask("score", *given, "--route", "out/schedule.csv")
    assert scored["objective"] == pytest.approx(solved["objective"])
    shutil.move("out/schedule.csv", "before.csv")
    assert ask("report", "out", "--no-plots") == solved
    assert Path("out/schedule.csv").read_bytes() == Path("before.csv").read_bytes()


@pytest.mark.parametrize(
    ("rule", "reason", "retimed"),
    [
        (CLEARING, "gate 'A' is being cleared, and cannot take it before 126.000 s", 136),
        ("outages=[{gate: A, from: 30, to: 90}]", "gate 'A' from 30 s lasts until 90 s", 100),
        ("outages=[{etv: 1, from: 40, to: 90, at: 1-1-4}]", "in time for the outage of ETV 1", 114),
        ("outages=[{etv: 2, from: 31, to: 90, at: 1-1-5}]", "ETV 2 must be parked in its way", 116),
    ],
)
def test_a_fleets_times_that_break_a_rule_are_refused_and_can_be_made_anew(
    cli, ask, rule, reason, retimed
):
    write()
    Path("timed.csv").write_text("id,etv,gate,load_start,unload_start\na,1,A,3,16\nb,1,A,30,44\n")
    Path("untimed.csv").write_text("id,etv,gate\na,1,A\nb,1,A\n")
    given = "score", "yard.yaml", *sets(PAIR, rule), "--route"
    refusal = cli(*given, "timed.csv", code=2).stderr
    assert reason in refusal
    assert "delete its columns load_start and unload_start" in refusal
    assert ask(*given, "untimed.csv")["total_time"] == pytest.approx(retimed)


@pytest.mark.parametrize(
    ("urgent", "settings"),
    [
        ("B,", ["outages=[{gate: B, from: 400}]"]),
        (",2", [PAIR, "outages=[{etv: 2, from: 400}]"]),
        ("B,", [PAIR, "outages=[{etv: 2, from: 400, at: 1-1-21}]", "terminal.exits.A=2-1-9"]),
    ],
)
def test_tasks_that_an_outage_would_strand_come_first_even_on_a_long_day(ask, urgent, settings):
    """They stand last in the table, and all but one of them must follow an ordinary task."""
    rows = [f"t{n},O(1-2-{n % 15 + 2}),,," for n in range(200)]
    rows += [f"u{n},O(1-1-{n + 17}),{urgent},{f't{150 + n}' * (n > 0)}" for n in range(3)]
    write("\n".join(["id,slot,gate,etv,after", *rows]), "model: {slot_order: ignore}")
    answer = ask("solve", "yard.yaml", *sets(*settings), "--time-limit", 0.01)
    assert {"u0", "u1", "u2"} <= set(answer["route"][:30])
