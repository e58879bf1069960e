import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support import read_csv, results_in

COSTS = """
import numba
def tiny(x): print("noise"); return 1e-250 * (2 + x[0])
def huge(x): return 1e160 * (2 + x[0])
def flat(x): return 3.0
def nowhere(x): return float("nan")
def broken(x): return 1 / 0
@numba.njit
def compiled(x): return (x[0] - 0.5) ** 2
"""
QUICK = "--dim", 3, "--runs", 4, "--iterations", 2, "--set", "solver.swarm_size=6", "--out", "out"


@pytest.fixture
def bench_own(spawn, tmp_path):
    (tmp_path / "costs.py").write_text(COSTS)

    def run(name, *flags):
        objective = "--objective", f"costs:{name}", "--bounds", -1, 1
        process = spawn("bench", "cec", *QUICK, *objective, "--json", *flags)
        return (*process.communicate(), process.returncode)

    return run


def test_tables_1_to_4_and_figure_1(cli):
    printed = cli("bench", "cec", *QUICK, "--dim", 4).stdout
    summary = read_csv("out/summary.csv")
    columns = "dim function algorithm runs mean_seconds mean best min_seconds variance std"
    assert list(summary[0]) == [*columns.split(), "mean_evaluations"]
    assert len(summary) == 2 * 5 * 4
    assert len(read_csv("out/functions.csv")) == 5
    assert len(read_csv("out/comparisons.csv")) == 2 * 5 * 6
    assert sum(float(row["mean_rank"]) for row in read_csv("out/ranks.csv")) == pytest.approx(20)
    assert len(list(Path("out").glob("figure1_*.png"))) == 10
    assert printed.count("Significant") == 10


def test_shift_and_rotate_give_other_but_repeatable_results(cli):
    def results(*flags):
        cli("bench", "cec", *QUICK, "--functions", "rastrigin", "--no-plots", "--fresh", *flags)
        return tuple(row["result"] for row in results_in("out"))

    variants = [results(), results("--shift"), results("--rotate"), results("--shift", "--rotate")]
    assert len(set(variants)) == 4
    assert results("--shift", "--rotate") == variants[-1]


@pytest.mark.parametrize(("name", "scale"), [("tiny", 1e-250), ("huge", 1e160)])
def test_spreads_hold_at_extreme_scales(bench_own, tmp_path, name, scale):
    output, _, code = bench_own(name, "--evaluations", 3, "--algorithms", "abc")
    costs = [trial["result"] / scale for trial in json.loads(output)["trials"]]
    variance = sum((cost - sum(costs) / 4) ** 2 for cost in costs) / 3
    (row,) = read_csv(tmp_path / "out/summary.csv")
    assert code == 0
    assert float(row["std"]) / scale == pytest.approx(variance**0.5)
    assert float(Decimal(row["variance"]) / Decimal(scale) ** 2) == pytest.approx(variance)


@pytest.mark.parametrize(("name", "runs"), [("flat", 4), ("nowhere", 4), ("compiled", 1)])
def test_equal_results_or_one_run_give_no_nan(bench_own, tmp_path, name, runs):
    output, errors, code = bench_own(name, "--runs", runs)
    assert (code, "Warning" in errors) == (0, False)
    assert {pair["better"] for pair in json.loads(output)["comparisons"]} == {""}
    for table in (tmp_path / "out").glob("*.csv"):
        assert "nan" not in table.read_text().lower()


def test_an_exception_is_reported_with_its_place(bench_own):
    output, errors, code = bench_own("broken")
    assert (code, output) == (1, "")
    assert "ZeroDivisionError" in errors
    assert "costs.py line 7" in errors
    assert "Traceback" not in errors


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--dim", 10_001], "from 1 to 10,000"),
        (["--functions", "rastrigen"], "did you mean 'rastrigin'"),
        (["--objective", "math:sqrt"], "needs --bounds"),
        (["--objective", "no_such_module:f", "--bounds", 0, 1], "cannot import"),
        (["--bounds", 1, 0], "low ≤ high"),
    ],
)
def test_bad_input(cli, flags, message):
    assert message in cli("bench", "cec", *flags, code=2).stderr
