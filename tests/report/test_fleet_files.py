"""The schedule files of `run` and `simulate`, for a fleet with stock."""

from pathlib import Path

import pytest

from tests.support import ROOT, read_csv

LOADS = "id,direction,load,release\n1,in,A,0\n2,in,B,0\n3,out,A,50\n4,in,C,60\n5,in,D,70\n"
DAY = ROOT / "configs/fleet.yaml", "--tasks", "loads.csv", "--set", "stock=[]"
BRIEFLY = "--time-limit", 0.1, "--no-plots", "--out", "out"


@pytest.fixture
def check(ask):
    """That the three files with this suffix tell of one schedule, with this objective."""
    Path("loads.csv").write_text(LOADS)

    def check(suffix, objective):
        again = ask("score", *DAY, "--route", f"out/schedule{suffix}.csv")
        assert again["objective"] == pytest.approx(objective)
        steps = read_csv(f"out/schedule{suffix}.csv")
        slots = {row["load"]: (row["row"], row["layer"], row["column"]) for row in steps}
        closing = {tuple(row.values()) for row in read_csv(f"out/closing_stock{suffix}.csv")}
        assert closing == {(load, *slots[load]) for load in "BCD"}
        motions = read_csv(f"out/motions{suffix}.csv")
        for step in steps:
            ends = [
                float(motion["to_x"])
                for motion in motions
                if motion["etv"] == step["etv"]
                and float(motion["depart"]) < float(step["unload_start"])
            ]
            x = [3.75 * 59 * (step["etv"] == "2"), *ends][-1]
            assert x == pytest.approx(3.75 * (int(step["dropoff_column"]) - 1))

    return check


def test_run_writes_the_swarms_best_and_the_solvers(ask, check):
    data = ask("run", *DAY, "--algorithms", "abc", "--runs", 2, "--evaluations", 5, *BRIEFLY)
    check("", min(trial["result"] for trial in data["trials"]))
    check("_exact", data["exact"]["objective"])


def test_simulate_writes_each_policys(ask, check):
    summary = ask("simulate", *DAY, "--policies", "fifo", *BRIEFLY)["summary"]
    assert [row["policy"] for row in summary] == ["fifo", "hindsight"]
    for row in summary:
        check(f"_{row['policy']}", row["objective"])
