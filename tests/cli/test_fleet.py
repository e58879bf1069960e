"""A fleet through every command, as a script would call them."""

import csv
from pathlib import Path

import pytest

from tests.support import ROOT, read_csv

FLEET = ROOT / "configs/fleet.yaml"
TABLE = """id,direction,slot,gate,etv,after,release,due
a,inbound,1-2-10,R3,,,0,400
b,outbound,1-3-12,C2|C3,2,,30,
c,inbound,2-5-40,,1|2,b,,900
d,outbound,1-2-10,,,,,300
e,inbound,1-8-22,R3,,,20,
"""


@pytest.fixture
def day(cli):
    Path("day.csv").write_text(TABLE)
    return FLEET, "--tasks", "day.csv", "--set", "model.slot_order=listed"


def write_rows(path, rows, columns):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("size", [2, 3])
def test_score_takes_a_solved_schedule_whole_or_in_part(ask, day, size):
    day = *day, "--set", f"fleet.size={size}"
    solved = ask("solve", *day, "--out", "plan")
    assert solved["etvs"]["b"] == 2
    assert solved["lower_bound"] <= solved["objective"]
    assert {row["etv"] for row in read_csv("plan/motions.csv")} >= {"1", "2"}
    scored = ask("score", *day, "--route", "plan/schedule.csv")
    assert (scored["objective"], scored["etvs"]) == (solved["objective"], solved["etvs"])
    for columns in (["id"], ["id", "etv"]):
        write_rows("part.csv", read_csv("plan/schedule.csv"), columns)
        partly = ask("score", *day, "--route", "part.csv")
        assert partly["objective"] >= solved["lower_bound"] - 1e-6
        assert partly["etvs"] == solved["etvs"] or "etv" not in columns


def test_a_conflict_in_given_times_is_bad_input(cli):
    Path("two.csv").write_text("id,direction,slot,gate\na,inbound,1-2-9,R5\nb,inbound,1-2-50,R5\n")
    Path("route.csv").write_text("id,etv,load_start,unload_start\na,1,100,200\nb,2,110,210\n")
    message = cli("score", FLEET, "--tasks", "two.csv", "--route", "route.csv", code=2).stderr
    assert all(words in message for words in ("'a'", "'b'", "110.000 s", "fleet.clearance"))


def test_simulate_writes_schedules_that_score_the_same(ask, cli, day):
    cli("simulate", *day, "--policies", "fifo,replan,abc", "--evaluations", 200, "--out", "shift")
    for row in read_csv("shift/summary.csv")[:3]:
        assert read_csv(f"shift/motions_{row['policy']}.csv")
        scored = ask("score", *day, "--route", f"shift/schedule_{row['policy']}.csv")
        assert scored["objective"] == pytest.approx(float(row["objective"]))


def test_run_keeps_the_best_schedule_of_the_swarms(ask, cli, day):
    options = "--runs", 2, "--evaluations", 400, "--workers", 1, "--no-plots"
    cli("run", *day, *options, "--out", "swarms")
    trials = read_csv("swarms/trials.csv")
    assert len({row["algorithm"] for row in trials} - {"exact"}) == 5
    best = min(float(row["result"]) for row in trials if row["algorithm"] != "exact")
    assert ask("score", *day, "--route", "swarms/schedule.csv")["objective"] == pytest.approx(best)
