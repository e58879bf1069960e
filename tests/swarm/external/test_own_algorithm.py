"""A user's algorithm in the commands and in `etvsched.run`."""

import importlib
import re
import sys
from functools import partial
from pathlib import Path

import pytest

import etvsched
from tests.support import PAPER, ROOT, read_csv, results_in

MINE = """\
import numpy as np

def optimise(cost, lower, upper, evaluations, seed, batch=7):
    np.random.seed(seed)
    while True:
        cost(np.random.uniform(lower, upper, (batch, len(lower))))
"""
SMALL = "--runs", 2, "--evaluations", 300, "--no-plots", "--out", "out"
RUN = "run", PAPER, *SMALL
BENCH = "bench", "cec", "--dim", 3, "--functions", "step", *SMALL
BOTH = "--algorithms", "abc,mine:optimise"

pytestmark = pytest.mark.filterwarnings("ignore:.*two retrievals")


def three_tasks():
    Path("t.csv").write_text(
        "id,direction,slot,release\na,in,1-2-9,0\nb,out,2-3-40,0\nc,in,1-4-30,90"
    )
    return "t.csv"


@pytest.fixture(autouse=True)
def mine(cli, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("mine.py").write_text(MINE)
    yield Path("mine.py")
    sys.modules.pop("mine", None)


def test_the_documented_algorithm_beats_random_search(ask):
    page = (ROOT / "docs/walkthrough-research.md").read_text()
    Path("documented.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1])
    names = "--algorithms", "documented:optimise,mine:optimise"
    data = ask(*RUN, *names, "--evaluations", 10_000, "--runs", 4)
    assert data["comparisons"][0]["better"] == "documented:optimise"
    assert {trial["evaluations"] for trial in data["trials"]} == {10_000}


def test_workers_the_api_and_the_recorded_seed_give_the_same_trials(cli):
    cli(*RUN, *BOTH, "--workers", 2)
    study = etvsched.load(PAPER, {"experiment.runs": 2, "solver.evaluations": 300})
    optimise = importlib.import_module("mine").optimise
    etvsched.run(study, algorithms=["abc", optimise], out="api", workers=1)
    assert results_in("api") == results_in("out")

    cli(*BENCH, *BOTH)
    trial = read_csv("out/trials.csv")[-1]
    step, box = lambda x: ((x + 0.5) ** 2).sum(), [(-100, 100)] * 3
    again = etvsched.minimize(step, box, optimise, int(trial["seed"]), evaluations=300)
    assert again.cost == pytest.approx(float(trial["result"]), rel=1e-12)


def test_it_joins_a_folder_and_an_edit_is_another_experiment(cli, mine):
    cli(*BENCH, "--algorithms", "abc")
    assert "2 of 4 trials are already" in cli(*BENCH, *BOTH).stderr
    assert "4 of 4 trials are already" in cli(*BENCH, *BOTH).stderr
    before = results_in("out")
    cli(*BENCH, "--algorithms", "abc")  # the folder must not forget which code it ran
    mine.write_text(MINE.replace("seed(seed)", "seed(1234)"))
    assert "2 of 4 trials are already" in cli(*BENCH, *BOTH).stderr  # ABC's
    after = results_in("out")
    assert Path("out/previous/1/trials.jsonl").exists()
    assert after[:2] == before[:2] and after[2]["result"] == after[3]["result"]


def test_partials_are_numbered_and_their_arguments_count(cli):
    def probe(cost, lower, upper, evaluations, seed, calls):
        cost([lower] * calls)

    def used(*calls):
        study = etvsched.load(PAPER, {"experiment.runs": 1})
        data = etvsched.run(study, algorithms=[partial(probe, calls=n) for n in calls], out="o")
        return {row["algorithm"].split(":")[1]: row["evaluations"] for row in data["trials"]}

    assert used(2, 3) == {"probe": 2, "probe#2": 3}
    assert used(4) == {"probe": 4}


def test_neither_a_config_nor_a_folder_runs_code(cli, mine):
    cli(*BENCH, *BOTH)
    del sys.modules["mine"]
    mine.write_text("open('ran', 'w').close()")
    Path("base.yaml").write_text(
        f"extends: {PAPER}\nsolver: {{algorithms: [abc, 'mine:optimise']}}"
    )
    Path("config.yaml").write_text("extends: base.yaml")
    for command in ("run", "config.yaml"), ("bench", "cec", "--config", "config.yaml"):
        assert "base.yaml, line 2: solver.algorithms: a conf" in cli(*command, code=2).stderr
    assert "mine:optimise" in cli("report", "out").stdout
    assert Path("out/figure1_step_d3.png").exists() and not Path("ran").exists()


def test_on_a_fleet_it_gets_the_fleets_bounds_and_its_result_is_a_schedule():
    def once(cost, lower, upper, evaluations, seed):
        assert (lower == 0).all() and (upper == 2).all()
        cost(upper)  # the bound is included

    fleet = {"size": 2, "clearance": 11.25, "overrun": 22.5}
    study = etvsched.load(
        ROOT / "configs/xinzheng.yaml", {"fleet": fleet, "experiment.runs": 1}, tasks=three_tasks()
    )
    data = etvsched.run(study, algorithms=once)
    assert set(data["best"]["etvs"].values()) == {2}
    assert data["trials"][0]["result"] == data["best"]["objective"] >= data["exact"]["objective"]


@pytest.mark.parametrize("flag", ["--algorithms", "--policies"])
def test_it_plans_in_simulate(cli, ask, flag):
    shift = ROOT / "configs/xinzheng.yaml", "--tasks", three_tasks(), "--notice", 100
    data = ask("simulate", *shift, flag, "mine:optimise", "--evaluations", 200, "--no-plots")
    objectives = {row["policy"]: row["objective"] for row in data["summary"]}
    assert objectives["mine:optimise"] == pytest.approx(objectives["hindsight"])  # 6 orders in all


@pytest.mark.parametrize(
    ("edit", "code", "ending"),
    [
        (("len(lower)", "2"), 1, r"shape mismatch: .*, in .*mine.py line 6\n"),
        (("(lower))))", "(lower)))[:, :2])"), 1, r"but got shape \(7, 2\), in .*mine.py line 6\n"),
        (("seed(seed)", "sed(seed)"), 1, r"AttributeError: .*, in .*mine.py line 4\n"),
        (("as np", "as np; 1 / 0"), 2, r"ZeroDivisionError: .*, in .*mine.py line 1\n"),
        (("True:", "True"), 2, r"SyntaxError: .*mine.py, line 5"),
        (("def optimise", "def optimize"), 2, "mine has no function 'optimise'"),
    ],
)
def test_a_mistake_names_its_file_and_line(cli, mine, edit, code, ending):
    mine.write_text(MINE.replace(*edit))
    message = cli(*BENCH, *BOTH, code=code).stderr
    assert re.search(ending, message) and "Traceback" not in message


@pytest.mark.parametrize(
    "call", ["differential_evolution(cost, box, seed=seed)", "dual_annealing(cost, box, seed=seed)"]
)
def test_scipys_algorithms_are_stopped_at_the_budget(ask, mine, call):
    mine.write_text(
        "from scipy.optimize import *\n"
        f"def optimise(cost, low, high, _, seed): box = Bounds(low, high); {call}"
    )
    trials = ask(*BENCH, "--algorithms", "mine:optimise")["trials"]
    assert [trial["evaluations"] for trial in trials] == [300, 300]


def test_a_file_may_have_the_name_of_a_standard_module(ask):
    Path("lab").mkdir()
    Path("lab/random.py").write_text(MINE)
    (row,) = ask(*BENCH, "--algorithms", "lab/random.py:optimise")["summary"]
    assert row["mean_evaluations"] == 300


def test_points_outside_the_bounds_get_a_caveat(cli, mine):
    mine.write_text("def optimise(cost, low, *_): cost([low, low - 1, low - 1, low - 1])")
    text = cli(*BENCH, *BOTH).stdout
    assert "mine:optimise spent 75% of its evaluations outside the bounds" in text
    assert "mine:optimise returned before its budget was spent" in text
