"""What each further ETV buys, in words."""

from dataclasses import replace

from etvsched.report.contents.sweep_findings import compare
from tests.support import XINZHENG

MEASURES = ["late_tasks", "mean_wait", "total_time"]


def row(size, late, wait, total, **more):
    cells = {"late_tasks": late, "mean_wait": wait, "total_time": total, "objective": total + late}
    return {"fleet.size": size, **cells, **more}


def test_the_steps_go_by_rising_size():
    rows = [row(5, 0, 30, 500), row(1, 12, 400, 500), row(2, 0, 100, 550), row(3, 0, 100, 550.1)]
    assert compare(rows, ["fleet.size"], MEASURES) == [
        "A second ETV cuts the late tasks from 12 to 0 and the mean wait from 400.0 s to 100.0 s "
        "(by 75%), but raises the total time from 500.0 s to 550.0 s (by 10%).",
        "A third ETV changes next to nothing.",
        "Going from 3 to 5 ETVs cuts the mean wait from 100.0 s to 30.0 s (by 70%) and the total "
        "time from 550.1 s to 500.0 s (by 9%).",
        "Of the sizes tried, 2 is the smallest with no late task.",
    ]


def test_a_gain_within_the_gap_is_not_passed_off_as_proven():
    def said(bound):
        rows = [row(1, 0, 0, 100, lower_bound=bound), row(2, 0, 0, 90, lower_bound=90)]
        return compare(rows, ["fleet.size"], ["total_time"])[0]

    assert "leave open" in said(80)
    assert "leave open" not in said(95)


def test_one_policy_is_followed_throughout_and_never_hindsight():
    totals = {"fifo": (100, 90), "due": (101, 50), "hindsight": (10, 5)}
    rows = [row(n, 1, 0, totals[p][n - 1], policy=p) for n in (1, 2) for p in totals]
    assert compare(rows, ["fleet.size"], MEASURES) == [
        "due is the best policy over the sweep. Under it:",
        "A second ETV cuts the total time from 101.0 s to 50.0 s (by 50%).",
        "Even with 2 ETVs, 1 task is late.",
    ]


def test_a_second_place_is_named_by_the_gates_that_get_it():
    def said(gates, clearing):
        terminals = {
            f"terminal.gate_places = {n}": replace(
                XINZHENG, clearing_times=clearing, gate_places=dict.fromkeys(gates, n)
            )
            for n in (1, 2)
        }
        rows = [
            {"terminal.gate_places": n, "waiting_for_gates": lost, "objective": 1000 + lost}
            for n, lost in ((1, 400), (2, 100))
        ]
        return compare(rows, ["terminal.gate_places"], ["waiting_for_gates"], terminals)

    every, exits = XINZHENG.entrances | XINZHENG.exits, dict.fromkeys(XINZHENG.exits, 60)
    assert said(every, exits)[0] == (
        "A second place at each exit cuts the time lost at gates from 400.0 s to 100.0 s (by 75%)."
    )
    assert said(every, dict.fromkeys(every, 60))[0].startswith("A second place at each gate cuts")
    assert said(["C1", "C3"], exits)[0].startswith("A second place at C1 and C3 cuts")
    assert "only at a gate that has a terminal.clearing_time" in said(every, {})[-1]


def test_safety_margins_are_compared_by_slack_and_never_by_objective():
    rows = [
        {"model.safety_margin": margin, "late_tasks": 0, "least_slack": slack}
        | {"objective": objective, "lower_bound": 10}
        for margin, slack, objective in ((0, 2, 100), (600, 300, 900))
    ]
    assert compare(rows, ["model.safety_margin"], ["late_tasks", "least_slack"]) == [
        "Taking the safety margin from 0 to 10 min widens the least slack from 2.0 s to 300.0 s.",
        "The objective is another measure at each model.safety_margin, so choose by the late "
        "tasks and the slack.",
    ]


def test_no_value_is_called_best_if_all_tie():
    rows = [{"etv.handling_time": seconds, "objective": 90.0} for seconds in (5, 6)]
    assert compare(rows, ["etv.handling_time"], []) == [
        "The objective is the same throughout: 90.0."
    ]
