"""What a planner is told, on days that can be worked out by hand."""

import csv
import io
import re
from dataclasses import replace

import pytest
from rich.console import Console

from etvsched.model.layout import Position
from etvsched.model.proof import Overload, Proof
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.stock import OPEN, Stock
from etvsched.model.task import Task
from etvsched.report.assemble import build_report
from etvsched.report.formats.console import print_report
from etvsched.report.schedule.clock import Clock, duration
from tests.report.stored import files_of, listed_route, results_of, with_fleet
from tests.rules.yard import sets, write
from tests.support import ETV, XINZHENG, paper_scenario

# From column 4 to C1 and back takes 11.5 s each way, so a task ends every 48 s from 46.125 s on.
SLOT = Position(1, 1, 4)


def day(*tasks, **rules):
    return Scenario(XINZHENG, ETV, tasks, Rules(slot_order="ignore", **rules))


def rush(size, **rules):
    tasks = (Task(f"t{n}", "outbound", SLOT, release=0.0, due=100.0) for n in range(size))
    return day(*tasks, **rules)


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def test_lateness_comes_first_then_waits_then_the_end():
    report = build_report(results_of(rush(4, start_time="06:00")))
    assert report.findings[:3] == [
        "2 tasks late, of 4. The worst: task t3 by 90.1 s.",
        "The mean wait is 81.6 s. The longest wait: task t3, 153.6 s.",
        "The work ends at 06:03. Total time for 4 tasks: 190.125 s.",
    ]
    assert (report.data["mean_wait"], report.data["longest_wait"]) == (81.625, 153.625)


def test_tasks_without_times_get_no_word_of_waiting():
    report = build_report(results_of(day(Task("a", "outbound", SLOT))))
    assert report.findings == ["The work ends after 46.1 s. Total time for 1 task: 46.125 s."]
    assert (report.data["etvs"], report.data["slots"]) == ({"a": 1}, {"a": "1-1-4"})


def test_an_overload_is_told_in_hours_and_the_lists_stay_in_the_files():
    overloads = Overload(0, 600, 700), Overload(3600, 7200, 9000)
    proof = Proof(20_000, least_tardiness=7259, overloads=overloads)
    results = results_of(rush(400, start_time="06:00"), proof=proof)
    report, printed = build_report(results), io.StringIO()
    print_report(report, Console(file=printed))
    told = printed.getvalue()
    assert "exceeds what one ETV can do from 07:00 to 08:00" in told
    assert "at least 1 h 30 min more ETV time than the 1 h available" in told
    assert "from 06:00 to 06:10" in told
    assert "at least 2 h is unavoidable" in told
    assert report.data["gap_percent"] > 1000
    files = files_of(results)
    for text in told, "".join(report.findings):
        assert not re.search(r"(\d{4}|\d,\d{3}|e\+\d+)(\.\d+)?%", text)
    assert len(told.splitlines()) < 80
    assert len(rows_of(files["schedule.csv"])) == 400


def test_without_a_proof_only_this_schedule_is_blamed():
    told = " ".join(build_report(results_of(rush(40), proof=Proof(1.0))).findings)
    assert "This schedule does not keep up with the work from 100.0 s to 32 min: 38 of" in told
    assert "none of it proven unavoidable" in told
    assert "exceeds" not in told


def test_tasks_may_be_overdue_at_the_start():
    tasks = (Task(f"t{n}", "outbound", SLOT, due=-60.0) for n in range(5))
    findings = build_report(results_of(day(*tasks, start_time="06:00"))).findings
    assert "from 06:00 to 06:03: 5 of the late tasks" in findings[2]


@pytest.mark.parametrize("enough, advised", [(None, True), (1, True), (20, False)])
def test_more_time_is_not_advised_once_the_gap_asked_for_is_met(enough, advised):
    results = results_of(day(Task("a", "outbound", SLOT)), proof=Proof(40.0), stop_at_gap=enough)
    assert ("--time-limit" in build_report(results).findings[-1]) == advised


def test_one_etv_gets_its_operations_times_and_no_motions():
    files = files_of(results_of(rush(2)))
    assert set(files) == {"report.html", "schedule.csv", "gates.csv"}
    assert [list(row.items())[-3:] for row in rows_of(files["schedule.csv"])] == [
        [("etv", "1"), ("load_start", "9.625"), ("unload_start", "33.625")],
        [("etv", "1"), ("load_start", "57.625"), ("unload_start", "81.625")],
    ]


def test_a_fleet_gets_its_motions_and_each_etvs_time():
    results = results_of(with_fleet(day(Task("a", "outbound", SLOT, ("C1",))), 1, 60))
    assert files_of(results)["motions.csv"] == (
        b"etv,depart,arrive,from_x,to_x\n1,0.0,9.625,0.0,11.25\n1,22.125,33.625,11.25,26.25\n"
    )
    assert build_report(results).data["time_use"] == [
        {"etv": 1, "tasks": 1, "at_work": 46.125, "idle": 0, "giving_way": 0},
        {"etv": 2, "tasks": 0, "at_work": 0, "idle": 46.125, "giving_way": 0},
    ]


def test_the_closing_stock_is_the_rack_at_the_end():
    tasks = Task("out", "outbound", SLOT, load="old"), Task("in", "inbound", OPEN, load="=new")
    scenario = replace(day(*tasks), stock=Stock({"old": SLOT, "007": Position(2, 3, 4)}))
    results = results_of(scenario, listed_route(scenario, slots=[SLOT, SLOT]))
    files = files_of(results)
    assert files["closing_stock.csv"] == b"load,row,layer,column\n'=new,1,1,4\n007,2,3,4\n"
    assert [row["load"] for row in rows_of(files["schedule.csv"])] == ["old", "'=new"]
    assert build_report(results).data["slots"] == {"out": "1-1-4", "in": "1-1-4"}

    emptied = replace(day(tasks[0]), stock=Stock({"old": SLOT}))
    files = files_of(results_of(emptied, listed_route(emptied, slots=[SLOT])))
    assert files["closing_stock.csv"] == b"load,row,layer,column\n"


def test_a_long_timed_day_of_a_fleet_gets_both_figures():
    tasks = [
        replace(task, id=f"{task.id}.{turn}", release=5000.0 * turn, due=5000.0 * turn + 2000)
        for turn in range(13)
        for task in paper_scenario().tasks
    ]
    scenario = with_fleet(day(*tasks, start_time="2015-11-22T20:00:00"), 1, 60)
    files = files_of(results_of(scenario, proof=Proof(1, overloads=[Overload(0, 9, 99)])), True)
    assert all(files[name].startswith(b"\x89PNG") for name in ("path.png", "backlog.png"))


@pytest.mark.parametrize(
    "seconds, words",
    [
        (0.004, "0.004 s"),
        (272.44, "272.4 s"),
        (600, "10 min"),
        (3599, "1 h"),
        (12_000, "3 h 20 min"),
        (533_000, "6 d 4 h"),
    ],
)
def test_durations(seconds, words):
    assert duration(seconds) == words


@pytest.mark.parametrize(
    "start, end, words",
    [
        (None, 7200, "from 10 min to 2 h"),
        ("22:00", 3600, "from 22:10 to 23:00"),
        ("22:00", 9000, "from 22:10 to 00:30 on day 2"),
        ("2015-11-22T20:00:00", 3600, "from 20:10 to 21:00 on Sun 2015-11-22"),
        ("2015-11-22T23:00:00", 3600, "from 23:10 on Sun 2015-11-22 to 00:00 on Mon 2015-11-23"),
        ("9999-12-31T23:00:00", 7200, "from 23:10 on Fri 9999-12-31 to 2 h"),
    ],
)
def test_a_stretch_names_each_day_once(start, end, words):
    assert Clock(start).stretch(600, end) == words


@pytest.mark.parametrize(("day", "noted"), [("02", True), ("03", False)])
def test_a_start_time_left_at_yesterday_is_noted(cli, day, noted):
    write("id,slot,release\na,O(1-1-3),2026-03-03 06:10\n")
    shown = cli("solve", "yard.yaml", *sets(f"model.start_time=2026-03-{day}T06:00"), "-q").stdout
    assert ("Nothing is due or released for 24 h 10 min; check model.start_time" in shown) == noted
