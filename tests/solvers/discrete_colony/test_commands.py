from pathlib import Path

import pytest

import etvsched
from etvsched.algorithms import ALGORITHMS, COLONIES, RIVALS
from tests.support import PAPER, ROOT, XINZHENG_CONFIG, read_csv, results_in

QUICK = "--evaluations", 2000, "--time-limit", 0.1, "--no-plots"
RUN = "--algorithms", "dabc", "--runs", 2, *QUICK
FLEET = ROOT / "configs/fleet.yaml"


@pytest.mark.parametrize("config", [PAPER, FLEET])
def test_run_gives_a_schedule_that_scores_the_same_on_any_workers(cli, ask, config):
    for workers in 1, 2:
        cli("run", config, *RUN, "--workers", workers, "--out", workers)
    trials = results_in("1")
    assert trials == results_in("2")
    assert [trial["evaluations"] for trial in trials] == ["2000", "2000"]
    scored = ask("score", config, "--route", "1/schedule.csv", "--time-limit", 0.1)
    assert scored["objective"] == pytest.approx(min(float(trial["result"]) for trial in trials))


def test_stock_a_sweep_and_a_simulation(cli, ask):
    cli("generate", XINZHENG_CONFIG, "--size", 12, "--loads", "--set", "stock=[]", "--out", "t.csv")
    day = XINZHENG_CONFIG, "--tasks", "t.csv", "--set", "stock=[]"
    cli("run", *day, *RUN, "--set", "experiment.sweep.solver.swarm_size=[4,400]", "--out", "out")
    assert len(read_csv("out/trials.csv")) == 4
    played = ask("simulate", *day, "--policies", "fifo,dabc", *QUICK)["summary"]
    objective = {row["policy"]: row["objective"] for row in played}
    assert objective["dabc"] <= objective["fifo"]


def test_an_instance_file(ask):
    rows = "0 9 1 9", "9 0 9 1", "9 1 0 9", "1 9 9 0"  # the one cheap tour costs 4
    header = "TYPE: ATSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    Path("four.atsp").write_text("\n".join([header, "EDGE_WEIGHT_SECTION", *rows, "EOF"]))
    assert ask("run", "four.atsp", *RUN)["summary"][0]["mean"] == 4


def test_it_is_no_default_and_refuses_functions(cli):
    assert "dabc" not in {*ALGORITHMS, *COLONIES, *RIVALS}
    refusal = "dabc searches orders of tasks, and cannot minimise a function"
    assert refusal in cli("bench", "cec", "--algorithms", "abc,dabc", code=2).stderr
    assert not Path("results").exists()
    with pytest.raises(etvsched.InputError, match=refusal):
        etvsched.minimize(sum, [(0, 1)], "dabc")
