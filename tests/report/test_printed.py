"""Printed values stand beside ours under the paper's settings, and under no others."""

import statistics
from pathlib import Path

import pytest

from etvsched.experiment.batches.batch import scheduling_batch
from etvsched.experiment.batches.functions import FunctionChoice, function_batch
from etvsched.inputs.config import load_bench_config, load_config
from etvsched.paper import printed
from etvsched.report.contents.printed import printed_beside, side_by_side
from etvsched.report.table import Table
from tests.support import PAPER, ROOT, XINZHENG_CONFIG, read_csv


def on_tasks(*overrides, algorithm="abc", config=PAPER, tasks=None):
    manifest = scheduling_batch("run", load_config(config, overrides, tasks), ["abc"]).manifest
    return [printed_beside(manifest, case, algorithm) for case in manifest.cases]


def on_step(*overrides, dim=80, **suite):
    manifest = function_batch(
        load_bench_config(None, overrides), FunctionChoice([dim], ["step"], **suite)
    ).manifest
    return printed_beside(manifest, manifest.cases[0], "abc")


ABC = {
    "min_printed": 6697.14,
    "max_printed": 6905.64,
    "mean_printed": 6822.92,
    "mean_iteration_printed": 814,
}


@pytest.mark.parametrize(
    "setting",
    [
        "experiment.seed=7",
        "solver.rules=published",
        "solver.pso.inertia=0.7",
        "etv.vertical.speed=0.33333333",
    ],
)
def test_what_leaves_the_comparison_fair(setting):
    assert on_tasks(setting) == [ABC]


@pytest.mark.parametrize(
    "setting",
    [
        "solver.iterations=100",
        "solver.evaluations=300000",
        "solver.limit=5",
        "model.gates=optimal",
        "etv.handling_time=13",
        "terminal.exits.C1=1-1-9",
    ],
)
def test_what_does_not(setting):
    assert on_tasks(setting) == [{}]


def test_other_tasks_and_algorithms_have_no_printed_values(tmp_path):
    table = (ROOT / "configs/tasks.csv").read_text().replace("1,5,34", "1,5,33")
    (tmp_path / "tasks.csv").write_text(table)
    assert on_tasks(tasks=tmp_path / "tasks.csv") == on_tasks(config=XINZHENG_CONFIG) == [{}]
    assert on_tasks(algorithm="fdabc") == on_tasks("solver.pso.social=2", algorithm="pso") == [{}]


def test_each_point_of_a_sweep_is_judged_alone():
    assert on_tasks("experiment.sweep={solver.limit: [20, 100]}") == [{}, ABC]


def test_functions():
    assert on_step() == {"mean_printed": 8.142, "best_printed": 6.349}
    assert on_step(dim=79) == on_step(shift=True) == on_step(bounds=(-5, 5)) == {}
    assert on_step("solver.swarm_size=100") == {}


def test_a_printed_column_moves_next_to_ours():
    table = Table.of("", [{"mean": 1.0, "std": 2.0, "mean_printed": 3.0, "std_printed": None}])
    shown = side_by_side(table.styled({"mean": ".1f"}))
    assert (shown.columns, shown.readable_rows()) == (
        ["mean", "mean_printed", "std"],
        [["1.0", "3.0", "2.000"]],
    )
    assert "Wang" in shown.notes[0]


@pytest.mark.parametrize("algorithm", printed.TABLE_OF_ALGORITHM)
def test_the_copied_runs_have_the_means_of_table_10(algorithm):
    runs = [printed.runs()[algorithm, number] for number in range(1, 21)]
    row = printed.scheduling_results()[algorithm]
    assert statistics.mean(run["result"] for run in runs) == pytest.approx(row["mean"], abs=0.02)
    iterations = statistics.mean(run["convergence_iteration"] for run in runs)
    assert iterations == pytest.approx(row["mean_iteration"], abs=1)


def test_the_commands_show_them(cli):
    said = cli("run", PAPER, "--runs", 1, "--algorithms", "abc", "--no-plots").stdout
    assert "6822.92" in said
    assert "6822.92" in Path("results/paper/report.html").read_text("utf-8")
    assert read_csv("results/paper/summary.csv")[0]["mean_printed"] == "6822.92"

    step = "--functions", "step", "--dim", 80, "--runs", 1, "--algorithms", "abc", "--no-plots"
    assert "8.142e+00" in cli("bench", "cec", *step).stdout
    assert "printed" not in cli("bench", "cec", *step, "--shift").stdout.lower()
