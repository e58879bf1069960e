"""Replanning from a terminal's own export, with its statuses, slot codes and late news."""

from pathlib import Path

import pytest

import etvsched
from etvsched.errors import InputError
from tests.rules.yard import write
from tests.support import read_csv

BY_CONTAINER = """\
stock: []
table:
  columns: {load: ULD, slot: Bin, store_release: In, retrieval_release: Out}
  skip: {Status: [CANCELLED]}
  slot_format: "R{row}-N{layer}-K{column:02}"
"""
EXPORT = (
    "ULD,Bin,In,Out,Status\nX,R1-N1-K03,0,500,{}\nY,R1-N1-K{},200,600,OK\nZ,R1-N1-K05,300,700,{}\n"
)
QUICK = "--no-plots", "--time-limit", 0


def replan(old, now, new):
    return (
        "solve",
        "yard.yaml",
        "--previous",
        f"{old}/schedule.csv",
        "--now",
        now,
        "--out",
        new,
        *QUICK,
    )


@pytest.fixture
def planned(cli):
    write(EXPORT.format("OK", "04", "OK"), BY_CONTAINER)
    cli("solve", "yard.yaml", "--out", "old", *QUICK)


@pytest.mark.usefixtures("planned")
def test_a_stored_container_stays_when_its_row_is_skipped(cli, ask):
    write(EXPORT.format("CANCELLED", "04", "CANCELLED"), BY_CONTAINER)
    first = ask(*replan("old", 100, "new"))
    cancelled = {each["id"] for each in first["changes"] if each["change"] == "cancelled"}
    assert (first["begun"], cancelled) == (["X-in"], {"X-out", "Z-in", "Z-out"})
    assert [row["load"] for row in read_csv("new/closing_stock.csv")] == ["X"]
    assert (
        ask("score", "yard.yaml", "--route", "new/schedule.csv")["objective"] == first["objective"]
    )
    second = ask(*replan("new", 300, "next"))
    assert (second["begun"], second["changes"]) == (["X-in", "Y-in"], [])

    study = etvsched.load("yard.yaml")
    Path("tasks.csv").write_text("ULD,Bin,In,Out,Status\nY,,200,600,OK\nZ,,300,700,CANCELLED\n")
    with pytest.warns(UserWarning, match="in spite of table.skip.*'X-in'"):
        assert etvsched.score(study, "new/schedule.csv")["objective"] == first["objective"]
    assert "lacks 'X-in'" in cli(*replan("old", 100, "gone"), code=2).stderr


def test_a_skipped_task_stays_only_if_it_has_begun(cli, ask):
    table = "id,slot,release,Status\na,O(1-1-3),,{0}\nb,O(1-1-4),100,OK\nc,O(1-1-5),200,{0}\n"
    skip = "table: {skip: {Status: [CANCELLED]}}"
    write(table.format("OK"), skip)
    cli("solve", "yard.yaml", "--out", "old", *QUICK)
    write(table.format("CANCELLED"), skip)
    assert ask(*replan("old", 50, "new"))["route"] == ["a", "b"]
    error = cli("score", "yard.yaml", "--route", "a b", code=2).stderr
    assert "no task has the id 'a'" in error and "planned with --tasks" in error
    assert (
        "--tasks"
        not in cli("score", "yard.yaml", "--route", "a b", "--tasks", "tasks.csv", code=2).stderr
    )


@pytest.mark.usefixtures("planned")
def test_changes_show_the_terminals_slot_codes(cli):
    write(EXPORT.format("OK", "09", "OK"), BY_CONTAINER)
    assert "R1-N1-K04" in cli(*replan("old", 100, "new")).stdout
    moved = [row for row in read_csv("new/changes.csv") if row["change"] == "slot"]
    assert {(row["before"], row["after"]) for row in moved} == {("R1-N1-K04", "R1-N1-K09")}


@pytest.mark.usefixtures("planned")
def test_a_schedules_headings_may_be_written_as_words(ask):
    first = ask(*replan("old", 100, "new"))
    head, body = Path("new/schedule.csv").read_text().split("\n", 1)
    Path("new/schedule.csv").write_text(f"{head.replace('_', ' ').title()}\n{body}")
    assert (
        ask("score", "yard.yaml", "--route", "new/schedule.csv")["objective"] == first["objective"]
    )
    assert ask(*replan("new", 100, "next"))["changes"] == []


def test_only_a_replanned_schedule_excuses_an_outage_that_came_too_late(cli, ask):
    write()
    cli("solve", "yard.yaml", "--out", "old", *QUICK)
    write(more="outages: [{etv: 1, from: 5, to: 100, at: 1-1-20}]")
    objective = ask(*replan("old", 4, "new"))["objective"]
    assert ask("score", "yard.yaml", "--route", "new/schedule.csv")["objective"] == objective
    assert "line 15" in cli("score", "yard.yaml", "--route", "old/schedule.csv", code=2).stderr
    study = etvsched.load("yard.yaml")
    with pytest.warns(UserWarning, match="ETV"):
        assert etvsched.score(study, "new/schedule.csv")["objective"] == objective
        assert etvsched.solve(study, 0, previous="old/schedule.csv", now=4)["begun"] == ["a"]
    for use in etvsched.score, etvsched.solve, etvsched.run:
        with pytest.raises(InputError, match="line 15"):
            use(study)
