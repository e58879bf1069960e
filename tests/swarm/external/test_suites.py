"""`bench cec --suite`."""

import json
import sys
from pathlib import Path

import minionpy
import numpy as np
import pytest

from etvsched.experiment.batches.suite_choice import choose_suite
from etvsched.swarm.external.suite_function import SuiteFunction
from etvsched.swarm.external.suites import SUITES
from tests.support import read_csv, results_in
from tests.swarm.external import plain_cec as plain

# The error of each function at linspace(-reach, reach, dim), by other code than our libraries'.
SECOND_SOURCE = json.loads(Path(__file__).with_name("second_source.json").read_text())
DATA = Path(minionpy.__file__).with_name("cec_input_data")  # the organisers' files
BENCH = "bench", "cec", "--runs", 1, "--no-plots", "--algorithms", "abc", "--out", "out"


def organisers(year, name, count):
    return np.array((DATA / f"input_data_{year}/{name}.txt").read_text().split()[:count], float)


@pytest.mark.parametrize("row", SECOND_SOURCE, ids=lambda row: f"{row['suite']} {row['dim']}")
def test_values_agree_with_a_second_source(row):
    x = np.linspace(-row["reach"], row["reach"], row["dim"])
    numbers = range(1, len(SUITES[row["suite"]].titles) + 1)
    functions = [SuiteFunction(row["suite"], n, row["dim"], row["instance"]) for n in numbers]
    assert [f(x) for f in functions] == pytest.approx(row["errors"], rel=1e-10)
    assert [f.errors_of_rows(np.array([-x, x]))[1] for f in functions] == [f(x) for f in functions]


@pytest.mark.parametrize(("number", "in_2017"), [(1, 1), (3, 7), (8, 22), (9, 24), (10, 25)])
def test_cec_2020_takes_five_functions_from_2017(number, in_2017):
    x = np.linspace(-90, 90, 10)
    expected = SuiteFunction("cec2017", in_2017, 10)(x)
    assert SuiteFunction("cec2020", number, 10)(x) == pytest.approx(expected, rel=1e-12)


def test_a_function_is_not_given_the_data_of_another_suites_of_that_number():
    for dim in 2, 10:
        for year in 2017, 2022, 2014, 2017:
            assert SuiteFunction(f"cec{year}", 5, dim)(organisers(year, "shift_data_5", dim)) == 0


@pytest.mark.parametrize(
    ("number", "file", "parts"),
    [
        (2, 2, {plain.schwefel: 10}),
        (5, 4, {plain.schwefel: 3, plain.rastrigin: 3, plain.elliptic: 4}),
        (6, 16, {plain.schaffer: 2, plain.hgbat: 2, plain.rosenbrock: 3, plain.schwefel: 3}),
        (
            7,
            6,
            {
                plain.schaffer: 1,
                plain.hgbat: 2,
                plain.rosenbrock: 2,
                plain.schwefel: 2,
                plain.elliptic: 3,
            },
        ),
    ],
)
def test_the_others_of_cec_2020_equal_their_formulas(number, file, parts):
    x, rotation = np.linspace(-90, 90, 10), organisers(2020, f"M_{file}_D10", 100).reshape(10, 10)
    z = rotation @ (x - organisers(2020, f"shift_data_{file}", 10))
    if len(parts) > 1:
        z = z[organisers(2020, f"shuffle_data_{file}_D10", 10).astype(int) - 1]
    pieces = np.split(z, np.cumsum(list(parts.values()))[:-1])
    expected = sum(part(piece) for part, piece in zip(parts, pieces, strict=True))
    assert SuiteFunction("cec2020", number, 10)(x) == pytest.approx(expected, rel=1e-12)


def test_f4_of_cec_2020_is_neither_shifted_nor_rotated():
    x = np.linspace(-90, 90, 10)
    assert SuiteFunction("cec2020", 4, 10)(x) == pytest.approx(plain.griewank_of_rosenbrock(x))


@pytest.mark.parametrize("year", [2014, 2017, 2020, 2022])
def test_every_function_that_is_offered_has_no_error_at_its_optimum(year):
    suite = SUITES[f"cec{year}"]
    for dim in {*suite.dims, *suite.undefined} - {50, 100}:  # those are slow to load
        for number in {*range(1, len(suite.titles) + 1)} - {*suite.undefined.get(dim, ())}:
            file = (1, 2, 3, 7, 4, 16, 6, 22, 24, 25)[number - 1] if year == 2020 else number
            x = organisers(year, f"shift_data_{file}", dim) * ((year, number) != (2020, 4))
            if (year, number) == (2017, 9):  # in the organisers' code, Levy's optimum is at z = 1
                x += np.linalg.solve(
                    organisers(year, f"M_9_D{dim}", dim**2).reshape(dim, dim), [1] * dim
                )
            function = SuiteFunction(f"cec{year}", number, dim)
            assert function(x) == 0 < function(x * 0.9 + 1), (dim, number)


def test_what_runs_by_default():
    assert choose_suite("CEC2017", None, None, None).functions == {10: [1, *range(3, 31)]}
    assert choose_suite("cec2020", [5], None, None).functions == {5: [1, 2, 3, 4, 5, 8, 9, 10]}
    assert choose_suite("cec2017", [20], "F2, 7-9,f8", None).functions == {20: [2, 7, 8, 9]}


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--suite cec2022 --dim 80", "cec2022 has D = 10 and 20; for D = 80, use BBOB"),
        ("--suite cec2017 --dim 20 --functions f1,f11", "and at D = 20 no f11;"),
        ("--suite cec2020 --dim 5 --functions f7", "5, 10, 15 and 20, and at D = 5 no f7"),
        ("--suite bbob --dim 1", "bbob has D = 2 to"),
        ("--suite cec2022 --functions f13", "cec2022 has f1 to f12, not 'f13'"),
        ("--suite bbob --functions rastrigin", "bbob has f1 to f24"),
        ("--suite cec2013", "not one of cec2014, cec2017"),
        ("--suite cec2022 --instance 2", "only bbob"),
        ("--suite bbob --instance 0", "--instance"),
        ("--instance 2", "needs --suite bbob"),
        ("--suite bbob --bounds -1 1", "brings its own"),
    ],
)
def test_refusals(cli, flags, phrase):
    assert phrase in cli(*BENCH, *flags.split(), code=2).stderr


def test_a_suite_brings_its_budget_unless_the_work_is_given(ask):
    def used(*flags):
        data = ask(*BENCH, "--suite", "bbob", "--functions", "f1", "--dim", 2, "--dim", 3, *flags)
        return [row["mean_evaluations"] for row in data["summary"]]

    assert used() == [20_000, 30_000]
    assert used("--evaluations", 50) == [50, 50]
    assert used("--iterations", 2) == [500, 500]


def test_a_result_is_the_error_at_the_stored_point_of_that_instance(cli):
    flags = "--suite", "bbob", "--dim", 80, "--functions", "f3", "--evaluations", 200
    cli(*BENCH, *flags, "--instance", 4, "--algorithms", "abc,lshade")
    for line in map(json.loads, Path("out/trials.jsonl").read_text().splitlines()):
        x = np.array(line["x"])
        assert abs(x).max() <= 5 and line["result"] == SuiteFunction("bbob", 3, 80, 4)(x)
        assert line["result"] != SuiteFunction("bbob", 3, 80)(x)
    assert "Table 3" not in Path("out/report.html").read_text()


def test_what_reviewers_ask_for_is_in_every_format_and_needs_no_library(cli, ask, monkeypatch):
    Path("poor.py").write_text("def corner(cost, lower, *_): cost(lower)")
    monkeypatch.setattr(sys, "path", list(sys.path))
    flags = "--suite", "cec2022", "--functions", "f1-f6", "--runs", 4, "--evaluations", 400
    data = ask(*BENCH, *flags, "--algorithms", "poor:corner,jso", "--latex")
    before = results_in("out")
    assert data["pairwise"] == [
        {"dim": 10, "algorithm_a": "poor:corner", "algorithm_b": "jso", "wins": 0, "ties": 0}
        | {"losses": 6, "p_value": 2 / 2**6, "p_holm": 2 / 2**6, "better": "jso"}
    ]
    assert read_csv("out/friedman.csv")[0]["chi_square"] == "6.0"
    errors = np.array([row["result"] for row in data["trials"] if row["algorithm"] == "jso"])
    share = 100 * (errors[:, None] <= 10 ** np.linspace(-8, 2, 51)).mean()
    assert float(read_csv("out/targets.csv")[-1]["share_percent"]) == pytest.approx(share)

    monkeypatch.setitem(sys.modules, "minionpy", None)
    assert "--suite cec2022 needs the research extra" in cli(*BENCH, *flags, code=2).stderr
    cli("report", "out")
    page, latex = Path("out/report.html").read_text(), Path("out/tables.tex").read_text()
    for phrase in "Friedman", "Pairs of algorithms", "Targets reached", "Nemenyi":
        assert phrase in page and phrase in latex
    for image in "critical_difference_d10.png", "targets_d10.png":
        assert f"{{{image}}}" in latex and Path("out", image).exists()
    assert results_in("out") == before
