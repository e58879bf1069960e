"""`--sweep`, for `solve` and `simulate`."""

from pathlib import Path

import pytest

import etvsched
from etvsched import workflow
from etvsched.experiment.batches.batch import scheduling_batch
from etvsched.inputs.config import load_config
from etvsched.workflow.answers import search
from etvsched.workflow.sweep import solve_sweep
from tests.support import ROOT, XINZHENG_CONFIG, read_csv, stored_trials

FLEET = ROOT / "configs/fleet.yaml"
# 9.625 s to the slot and 11.5 s to C1, with a load and an unload.
ONE_TASK = "--set", "tasks=[{slot: O(1-1-4), release: 0, due: 45}]"
SOLVE, SIMULATE = (("solve", XINZHENG_CONFIG, *ONE_TASK), ("simulate", XINZHENG_CONFIG, *ONE_TASK))
HANDLING = "--sweep", "etv.handling_time=20,0.25 min,10"
BRIEFLY = "--no-plots", "--out", "out"


class Interrupter(workflow.Observer):
    def run_stoppable(self, work):
        return super().run_stoppable(lambda stop: stop.set() or work(stop))


def test_a_row_for_each_value_in_the_given_order(ask):
    answer = ask(*SOLVE, *HANDLING)
    rows = read_csv("results/xinzheng/summary.csv")
    assert [row["etv.handling_time"] for row in rows] == ["20.0", "15.0", "10.0"]
    assert [float(row["total_time"]) for row in rows] == pytest.approx([61.125, 51.125, 41.125])
    assert [float(row["total_lateness"]) for row in rows] == pytest.approx([16.125, 6.125, 0])
    assert [(row["late_tasks"], row["gap_percent"]) for row in answer["summary"]] == [
        (1, 0),
        (1, 0),
        (0, 0),
    ]
    for row in rows:
        assert read_csv(Path("results/xinzheng", row["schedule"]))[0]["finish"] == row["total_time"]
    assert Path("results/xinzheng/sweep.png").read_bytes().startswith(b"\x89PNG")
    assert ask("report", "results/xinzheng", "--no-plots") == answer


def test_each_step_is_put_in_words(cli):
    said = cli(*SOLVE, *HANDLING, *BRIEFLY, "-q").stdout.splitlines()
    assert said[1:] == [
        "Taking etv.handling_time from 15 to 10 cuts the late tasks from 1 to 0, the lateness "
        "from 6.1 s to 0 and the total time from 51.1 s to 41.1 s (by 20%).",
        "The objective is lowest at etv.handling_time = 10.0: 41.1 s.",
    ]


def test_more_values_in_any_order_resume(cli):
    cli(*SOLVE, "--sweep", "etv.handling_time=10,20", *BRIEFLY)
    assert "2 of 3 points are already in out" in cli(*SOLVE, *HANDLING, *BRIEFLY).stderr
    assert (stored_trials("out"), Path("out/previous").exists()) == (3, False)
    assert "already" not in cli(*SOLVE, *HANDLING, *BRIEFLY, "--fresh").stderr


def test_an_interrupted_sweep_ends_there_and_takes_that_point_up_again(cli):
    config = load_config(XINZHENG_CONFIG, sweeps=["etv.handling_time=12.5,10"])
    report = solve_sweep(config, 10, workflow.Output(Path("out"), False), Interrupter())
    assert [row["status"] for row in report.data["summary"]] == ["feasible"]
    assert "Not finished: etv.handling_time = 10.0" in report.caveats[0]
    cli("solve", XINZHENG_CONFIG, "--sweep", "etv.handling_time=12.5,10", *BRIEFLY)
    assert [row["status"] for row in read_csv("out/summary.csv")] == ["optimal"] * 2
    assert not Path("out/previous").exists()


def test_a_second_search_keeps_the_better_schedule_of_the_first():
    config = load_config(XINZHENG_CONFIG, sweeps=["etv.handling_time=12.5"])
    (case,) = scheduling_batch("solve", config, (), 10).cases
    first, _ = search(case, case.score_table_order(), None, workflow.Observer())
    second, interrupted = search(case, first, None, Interrupter())
    assert (second.result, second.proof.optimal, interrupted) == (first.result, False, True)
    assert second.route == first.route


def test_simulate_has_a_row_for_each_point_of_a_grid_and_each_policy(ask):
    grid = "--sweep", "etv.start=1-1-4,1-1-1", "--sweep", "etv.handling_time=[10, 0]"
    rows = ask(*SIMULATE, *grid, "--policies", "fifo", "--out", "out")["summary"]
    assert [row["policy"] for row in rows] == ["fifo", "hindsight"] * 4
    assert [row["total_time"] for row in rows[::2]] == pytest.approx([31.5, 11.5, 41.125, 21.125])
    assert rows[0]["schedule"] == "schedule_fifo_1-1-4_10.0.csv"
    assert all(Path("out", row["schedule"]).exists() for row in rows)


def test_values_that_make_no_distinct_file_names_are_numbered(ask):
    for name, column in ("a b.csv", 4), ("a+b.csv", 9):
        Path(name).write_text(f"slot\nO(1-1-{column})\n")
    rows = ask("solve", XINZHENG_CONFIG, "--sweep", "tasks=a b.csv,a+b.csv", *BRIEFLY)["summary"]
    assert [row["schedule"] for row in rows] == ["schedule_point1.csv", "schedule_point2.csv"]


def test_what_each_further_etv_buys(cli):
    flags = "--sweep", "fleet.size=2,1", "--time-limit", "inf", "--stop-at-gap", 40, *BRIEFLY
    assert "A second ETV cuts the total time" in cli("solve", FLEET, *flags).stdout
    two, one = read_csv("out/summary.csv")
    assert float(two["lower_bound"]) <= 2325.861 < 4673.98 <= float(one["total_time"])
    assert [path.name for path in Path("out").glob("motions*")] == ["motions_2.csv"]
    scored = cli("score", FLEET, "--route", "out/schedule_2.csv", "-q").stdout
    assert f"{float(two['objective']):.3f} s" in scored


def test_max_gap_names_the_point(cli):
    flags = "--sweep", "etv.handling_time=10,20", "--time-limit", 0, "--max-gap", 0, *BRIEFLY
    assert "at etv.handling_time = 20.0 is" in cli("solve", XINZHENG_CONFIG, *flags, code=3).stderr


def test_a_setting_without_effect_is_pointed_out(cli):
    said = cli(*SOLVE, "--sweep", "solver.limit=1,2", *BRIEFLY).stdout
    assert "solve makes no use of solver.limit" in said


def test_the_sweep_may_supply_a_setting_that_is_needed():
    config = load_config(
        XINZHENG_CONFIG, ["fleet={size: 2, overrun: 30}"], sweeps=["fleet.clearance=5 m,10"]
    )
    assert [point.config.subject.fleet.clearance for point in config.sweep] == [5, 10]


@pytest.mark.parametrize(
    ("sweeps", "message"),
    [
        (["fleet.size"], "the form is section.key=V1,V2"),
        (["fleet.size="], "the form is section.key=V1,V2"),
        (["fleet.size=1,,2"], "--sweep 'fleet.size=1,,2'"),
        (["flet.size=1,2"], "did you mean 'fleet'"),
        (["fleet.sise=1,2"], "did you mean 'size'"),
        (["fleet.size=1,2"], "(in the sweep, at fleet.size=2)"),
        (["model.gates=nearest", "model.gates=optimal"], "swept twice"),
    ],
)
def test_a_faulty_sweep_is_refused_before_any_work(cli, sweeps, message):
    flags = [word for sweep in sweeps for word in ("--sweep", sweep)]
    assert message in cli(*SOLVE, *flags, code=2).stderr
    assert list(Path().iterdir()) == []


@pytest.mark.filterwarnings("ignore:.*two retrievals")
@pytest.mark.parametrize("side", [100, 101])  # too many trials, and too many points
def test_a_sweep_that_is_not_used_may_be_of_any_size(ask, side):
    grid = {"solver.limit": list(range(1, side + 1)), "experiment.seed": list(range(100))}
    unused = "--set", f"experiment.sweep={grid}"
    assert ask(*SOLVE, *unused)["total_time"] == pytest.approx(46.125)
    assert ask("score", *SOLVE[1:], *unused)["total_time"] == pytest.approx(46.125)
    assert len(ask(*SIMULATE, *unused, "--policies", "fifo", *BRIEFLY)["summary"]) == 2
    study = etvsched.load(XINZHENG_CONFIG, {"experiment.sweep": grid})
    assert len(etvsched.score(study)["route"]) == 60
    with pytest.raises(etvsched.InputError, match=r"experiment\.sweep"):
        etvsched.run(study)
