import statistics
from pathlib import Path

import pytest

from tests.support import PAPER, PRINTED, ROOT, XINZHENG_CONFIG, read_csv, results_in

QUICK = "--runs", 3, "--iterations", 10, "--no-plots", "--out", "out"


def header(name):
    return Path(name).read_text().partition("\n")[0]


def test_the_papers_experiment(ask):
    means = {row["algorithm"]: row["mean"] for row in ask("run", PAPER, "--seed", 2023)["summary"]}
    printed = {
        r["algorithm"]: float(r["mean"]) for r in read_csv(PRINTED / "scheduling_results.csv")
    }
    for name in "pfdabc", "rmdabc":
        assert means[name] == pytest.approx(printed[name], rel=0.0025)
    for name in "pso", "abc":
        assert max(means["pfdabc"], means["rmdabc"]) < means[name] < printed[name]
    for name in "figure2", "convergence", "path":
        assert Path(f"results/paper/{name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("times", [False, True])
def test_every_reported_result_passes_the_schedule_timer(cli, ask, times):
    shift = "--size", 25, "--rate", 60 * times, "--out", "tasks.csv"
    cli(
        "generate",
        XINZHENG_CONFIG,
        *shift,
        "--set",
        "terminal.layers=2",
        "--set",
        "terminal.rows=2",
    )
    config = XINZHENG_CONFIG, "--tasks", "tasks.csv"
    cli("run", *config, *QUICK, "--time-limit", 0.2)
    trials = read_csv("out/trials.csv")
    assert len(trials) == 15
    for trial in trials:
        assert ask("score", *config, "--route", trial["route"])["objective"] == float(
            trial["result"]
        )
    best = min(float(trial["result"]) for trial in trials)
    assert ask("score", *config, "--route", "out/schedule.csv")["objective"] == best


def test_the_tables_have_their_columns_and_agree(cli):
    cli("run", PAPER, *QUICK)
    columns = "algorithm,run,seed,result,convergence_iteration,evaluations,seconds,route"
    assert header("out/trials.csv") == columns
    columns = "algorithm,runs,min,max,mean,std,mean_iteration,mean_seconds,gap_percent,"
    assert header("out/summary.csv").startswith(columns)
    assert header("out/allocation.csv") == "algorithm,gate,tasks"
    assert read_csv("out/tasks.csv") == read_csv(ROOT / "configs/tasks.csv")
    for row in read_csv("out/summary.csv"):
        own = [t for t in read_csv("out/trials.csv") if t["algorithm"] == row["algorithm"]]
        costs = [float(trial["result"]) for trial in own]
        assert len({trial["seed"] for trial in own}) == 3
        assert float(row["std"]) == pytest.approx(statistics.stdev(costs))
        gap = 100 * (statistics.mean(costs) / 6600.969 - 1)
        assert float(row["gap_percent"]) == pytest.approx(gap, abs=1e-4)


@pytest.mark.parametrize("command", [("run", PAPER), ("bench", "cec", "--dim", 7)])
def test_a_budget_is_exact_on_any_workers_and_threads(cli, command):
    for workers, threads in (1, 1), (2, 1), (1, 2):
        executor = "--workers", workers, "--threads", threads, "--out", f"{workers}{threads}"
        cli(*command, "--evaluations", 7001, "--runs", 2, "--no-plots", *executor)
    assert {row["evaluations"] for row in results_in("11")} == {"7001"}
    assert results_in("11") == results_in("21") == results_in("12")


@pytest.mark.parametrize(("runs", "level"), [(2, True), (8, False)])
def test_the_finding_says_if_the_lowest_mean_may_be_chance(cli, runs, level):
    """Two runs each can never differ significantly; eight do, if none overlaps."""
    flags = "--algorithms", "abc,fdabc", "--runs", runs, "--quiet"
    finding = cli("run", PAPER, *QUICK, *flags).stdout
    assert finding.startswith("fdabc has the lowest mean")
    assert ("It is not significantly better than abc." in finding) == level


def test_max_gap_names_each_algorithm_that_exceeds_it(cli):
    errors = cli("run", PAPER, *QUICK, "--max-gap", 2, code=3).stderr
    assert "the mean of abc" in errors
    assert "the mean of fdabc" not in errors
    cli("run", PAPER, *QUICK, "--max-gap", 20)


def test_a_sweep_has_a_column_for_each_setting(cli):
    grid = "experiment.sweep={solver.swarm_size: [4, 8], model.gates: [nearest, optimal]}"
    cli(
        "run", XINZHENG_CONFIG, "--set", grid, "--algorithms", "abc", "--runs", 1, "--iterations", 5
    )
    rows = read_csv("results/xinzheng/summary.csv")
    seen = [(r["solver.swarm_size"], r["model.gates"], r["mean_evaluations"]) for r in rows]
    sizes = ("4", "22.0"), ("8", "44.0")
    assert seen == [(size, gates, used) for size, used in sizes for gates in ("nearest", "optimal")]
    assert [round(float(row["lower_bound"])) for row in rows[1::2]] == [4674, 4674]
    assert Path("results/xinzheng/sweep.png").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--runs", 0], "experiment.runs"),
        (["--runs", 30_000], "at most 100,000"),
        (["--algorithms", "abc,psso"], "did you mean 'pso'"),
        (["--set", "solver.swarm_size=1e9"], "GB of memory"),
        (["--max-gap", "nan"], "--max-gap must be a number"),
        (["--time-limit", -1], "--time-limit must be a number"),
        (["--tasks", "missing.csv"], "missing.csv"),
    ],
)
def test_bad_input_stops_before_any_work(cli, flags, message):
    result = cli("run", PAPER, "--json", *flags, code=2)
    assert message in result.stderr
    assert (result.stdout, list(Path().iterdir())) == ("", [])


def test_too_large_a_sweep_is_refused_before_its_points_are_checked(cli):
    values = list(range(-50, 50))  # half of them are no valid settings
    grid = f"experiment.sweep={{solver.limit: {values}, solver.iterations: {values}}}"
    assert "make 1,000,000 trials" in cli("run", PAPER, "--set", grid, code=2).stderr
