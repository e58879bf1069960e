"""`simulate` with disturbances, `--runs` and the policy `plan`."""

import json
from pathlib import Path
from statistics import fmean

import pytest
from scipy import stats

import etvsched
from tests.support import XINZHENG_CONFIG, read_csv

SECTION = "{handling: 0.4, arrival_delay: 5 min, breakdowns: {every: 20 min, repair: 10 min}}"
MEASURES = ["total_time", "total_lateness", "late_tasks", "mean_wait"]
QUICK = "--no-plots", "--time-limit", 0.2


@pytest.fixture(autouse=True)
def _shift(cli):
    cli("generate", XINZHENG_CONFIG, "--size", 12, "--rate", 60, "--out", "day.csv")
    plain = f"extends: {XINZHENG_CONFIG}\ntasks: day.csv\n"
    Path("plain.yaml").write_text(plain)
    Path("c.yaml").write_text(f"{plain}disturbances: {SECTION}\nexperiment: {{runs: 6}}\n")


def test_the_tables_agree_with_the_trials_and_with_run_1(cli, ask):
    answer = ask("simulate", "c.yaml", "--time-limit", 0.2, "--out", "out")
    trials, risk = read_csv("out/trials.csv"), read_csv("out/risk.csv")
    assert list(trials[0]) == list(answer["trials"][0]) == ["policy", "run", *MEASURES]
    assert list(risk[0]) == ["policy", "id", "late_share"]
    assert [row["policy"] for row in answer["summary"]] == [
        "fifo",
        "nearest",
        "due",
        "replan",
        "plan",
    ]
    assert "gap" not in json.dumps(answer)
    waits = {}
    for row in answer["summary"]:
        policy = row["policy"]
        own = [trial for trial in answer["trials"] if trial["policy"] == policy]
        waits[policy] = [trial["mean_wait"] for trial in own]
        ends = [trial["total_time"] for trial in own]
        interval = stats.ttest_1samp(ends, 0).confidence_interval()
        assert (row["total_time_low"], row["total_time_high"]) == pytest.approx(interval)
        shares = [float(each["late_share"]) for each in risk if each["policy"] == policy]
        assert sum(shares) == pytest.approx(row["late_tasks"])
        assert row["late_tasks"] == pytest.approx(fmean(trial["late_tasks"] for trial in own))
        steps = read_csv(f"out/schedule_{policy}.csv")
        waited = fmean(float(step["load_start"]) - float(step["release"]) for step in steps)
        assert (float(steps[-1]["finish"]), waited) == pytest.approx((ends[0], waits[policy][0]))
        assert len({step["handling_time"] for step in steps}) == 12
    assert any(row["late_tasks"] for row in answer["summary"])
    for row in (row for row in answer["differences"] if row["measure"] == "mean_wait"):
        test = stats.ttest_rel(waits[row["policy"]], waits[row["against"]])
        assert (row["low"], row["high"]) == pytest.approx(test.confidence_interval())
        assert row["chance"] == (test.pvalue > 0.05)

    written = {path: path.read_bytes() for path in Path("out").glob("*.csv")}
    for path in [*written, Path("out/risk.png")]:
        path.unlink()
    assert "Most at risk" in cli("report", "out").stdout
    assert {path: path.read_bytes() for path in written} == written
    assert Path("out/risk.png").exists()


def test_run_1_of_a_fleet_with_stock_and_rules_is_rebuilt_as_it_happened(cli, ask):
    cli("generate", XINZHENG_CONFIG, "--size", 12, "--rate", 60, "--loads", "--out", "loads.csv")
    Path("all.yaml").write_text(
        "extends: c.yaml\ntasks: loads.csv\nstock: []\nterminal: {clearing_time: 60}\n"
        "fleet: {size: 2, clearance: 7.5, overrun: 7.5}\noutages: [{etv: 2, from: 300, to: 500}]\n"
    )
    flags = "--policies", "nearest,plan", "--runs", 2, "--notice", 60, "--out", "out"
    answer = ask("simulate", "all.yaml", *flags, *QUICK)
    tables = etvsched.open_results("out")
    for trial in (trial for trial in answer["trials"] if trial["run"] == 1):
        steps = tables[f"schedule_{trial['policy']}"]
        assert steps["finish"].max() == pytest.approx(trial["total_time"])
        assert (steps["load_start"] - steps["release"]).mean() == pytest.approx(trial["mean_wait"])
        assert steps["lateness"].sum() == pytest.approx(trial["total_lateness"])
    assert len(tables["motions_plan"])
    assert "closing_stock_nearest" in tables


def test_workers_and_resuming_change_no_run(cli, ask):
    flags = "simulate", "c.yaml", "--policies", "fifo,plan", *QUICK
    cli(*flags, "--runs", 2, "--workers", 1, "--out", "steps")
    more = cli(*flags, "--workers", 2, "--out", "steps", "--json")
    assert "5 of 13 trials are already" in more.stderr
    whole = ask(*flags, "--workers", 1, "--out", "whole")
    assert json.loads(more.stdout) == whole
    assert ask(*flags, "--seed", 2, "--out", "other")["trials"] != whole["trials"]
    lines = [json.loads(line) for line in Path("steps/trials.jsonl").read_text().splitlines()]
    assert [line["run"] for line in lines if line["algorithm"] == "plan"].count(0) == 1
    assert not any(line["route"] for line in lines if line["run"] > 1)


def test_with_all_disturbances_0_each_run_is_the_plain_one(ask):
    flags = "--policies", "fifo,nearest,replan,plan", *QUICK
    plain = {
        row["policy"]: row
        for row in ask("simulate", "c.yaml", *flags, "--set", "disturbances=0")["summary"]
    }
    zeros = "disturbances={handling: 0, arrival_delay: 0, breakdowns: {every: 0, repair: 0}}"
    trials = ask("simulate", "c.yaml", *flags, "--set", zeros, "--runs", 2)["trials"]
    assert len(trials) == 8
    for trial in trials:
        assert [trial[name] for name in MEASURES] == [plain[trial["policy"]][n] for n in MEASURES]
    assert plain["plan"]["objective"] == pytest.approx(plain["hindsight"]["objective"])


def test_plan_follows_the_route_that_it_is_given_last(cli):
    def followed(*route):
        cli("simulate", "c.yaml", "--policies", "fifo,plan", *route, *QUICK, "--out", "out")
        return [(step["id"], step["gate"]) for step in read_csv("out/schedule_plan.csv")]

    cli("score", "c.yaml", "--no-plots", "--out", "listed")
    listed = [(step["id"], step["gate"]) for step in read_csv("listed/schedule.csv")]
    solved = followed()
    assert followed("--route", "listed/schedule.csv") == listed != solved
    assert followed() == solved


def test_the_route_may_lie_in_the_folder_that_the_runs_take_over(cli):
    cli("score", "c.yaml", "--no-plots", "--out", "out")
    flags = "--policies", "plan", "--route", "out/schedule.csv", "--no-plots", "--out", "out"
    cli("simulate", "c.yaml", *flags, "--runs", 2)
    assert "2 of 3 trials are already" in cli("simulate", "c.yaml", *flags, "--runs", 3).stderr


def test_a_sweep_answers_with_intervals(cli):
    sweep = "--sweep", "disturbances.handling=0.4,0.41", "--policies", "fifo", "--out", "out"
    said = " ".join(cli("simulate", "c.yaml", *sweep).stdout.split())
    assert "taking disturbances.handling from 0.4 to 0.41" in said
    assert "could be chance" in said
    summary = read_csv("out/summary.csv")
    assert [row["disturbances.handling"] for row in summary] == ["0.4", "0.41"]
    assert all(float(row["mean_wait_high"]) > float(row["mean_wait"]) for row in summary)
    assert len(read_csv("out/trials.csv")) == 12
    assert all(Path("out", name).exists() for name in ("sweep.png", "schedule_fifo_0.41.csv"))


def test_the_api_gives_what_the_command_does(ask):
    study = etvsched.load("c.yaml")
    answer = etvsched.simulate(study, "fifo,plan", runs=3, seed=7, route=study.task_ids, workers=1)
    flags = "--policies", "fifo,plan", "--runs", 3, "--seed", 7, "--route", " ".join(study.task_ids)
    assert answer == ask("simulate", "c.yaml", *flags, "--no-plots")
    assert answer.tables["trials"].shape == (6, 6)


def test_only_simulate_reads_the_section(ask):
    assert ask("score", "c.yaml") == ask("score", "plain.yaml")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--set", "disturbances.arrival_delay=-5"], "disturbances.arrival_delay"),
        (["--set", "disturbances.handling=-0.1"], "disturbances.handling"),
        (["--set", "disturbances.handling=30"], "disturbances.handling"),
        (["--set", "disturbances.breakdowns.repair=-1 min"], "disturbances.breakdowns.repair"),
        (["--set", "disturbances.breakdowns={every: 8, repair: 1}"], "give them a unit"),
        (["--set", "disturbances.breakdowns.every=8 h"], "needs both means"),
        (["--set", "disturbances.handlnig=1"], "did you mean"),
        (["--runs", 0], "runs"),
        (["--runs", 50_000], "at most 100,000"),
        (["--runs", 2, "--max-gap", 5], "--max-gap needs a lower bound"),
        (["--route", "1 2"], "the route leaves out"),
        (["--route", "1 2", "--policies", "fifo"], "only the policy plan follows a route"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(cli, flags, cause):
    assert cause in cli("simulate", "plain.yaml", *flags, "--out", "out", code=2).stderr
    assert not Path("out").exists()
