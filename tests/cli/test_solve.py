import json
import signal
from pathlib import Path

import pytest

from tests.support import ROOT, XINZHENG_CONFIG, read_csv, wait_for

RING = "DIMENSION: 4\nEDGE_WEIGHT_SECTION\n0 9 1 9\n9 0 9 1\n9 1 0 9\n1 9 9 0\nEOF\n"


def test_the_answer_and_its_files_agree(ask):
    answer = ask("solve", XINZHENG_CONFIG, "--out", "out", "--max-gap", 0)
    assert (answer["status"], answer["gap_percent"]) == ("optimal", 0)
    assert answer["objective"] == answer["lower_bound"] == pytest.approx(4673.982, abs=1e-3)
    assert answer["saving_percent"] == pytest.approx(100 * (1 - 4673.982 / 6871.071), abs=1e-3)
    assert sum(answer["time_split"].values()) == pytest.approx(answer["total_time"])
    assert answer["time_split"]["handling"] == 60 * 25
    assert sum(answer["gate_loads"].values()) == 60
    assert {row["id"]: row["gate"] for row in read_csv("out/schedule.csv")} == answer["gates"]
    again = ask("score", XINZHENG_CONFIG, "--route", "out/schedule.csv")
    assert again["objective"] == answer["objective"]
    assert Path("out/path.png").read_bytes().startswith(b"\x89PNG")


def test_an_answer_without_time_is_not_called_optimal(ask):
    answer = ask("solve", XINZHENG_CONFIG, "--time-limit", 0, "--max-gap", 1, code=3)
    assert answer["status"] == "feasible"
    assert answer["lower_bound"] <= 4673.982 < answer["objective"]


@pytest.mark.parametrize("config", ["shift.yaml", "fleet.yaml"])
def test_a_search_ends_once_its_gap_is_small_enough(ask, config):
    answer = ask("solve", ROOT / "configs" / config, "--time-limit", "inf", "--stop-at-gap", 60)
    assert 0 < answer["gap_percent"] <= 60


@pytest.mark.parametrize("gap", ["-1", "nan"])
def test_a_faulty_gap_to_stop_at(cli, gap):
    assert (
        "--stop-at-gap must" in cli("solve", XINZHENG_CONFIG, "--stop-at-gap", gap, code=2).stderr
    )


def test_late_tasks_are_named(cli):
    Path("late.csv").write_text("id,slot,due\nfine,O(1-1-9),500\nrush,O(1-1-4),30\n")
    # 9.625 s to the slot, 11.5 s to C1 and 25 s of handling.
    assert (
        "1 task late: rush by 16.1 s" in cli("solve", XINZHENG_CONFIG, "--tasks", "late.csv").stdout
    )


def test_an_instance_file_can_be_solved_scored_and_run(ask):
    Path("ring.atsp").write_text(RING)
    answer = ask("solve", "ring.atsp")
    assert (answer["objective"], answer["route"]) == (4, ["3", "2", "4"])
    assert ask("score", "ring.atsp")["objective"] == 28
    summary = ask("run", "ring.atsp", "--runs", 2, "--iterations", 3, "--no-plots")["summary"]
    assert [row["mean"] for row in summary] == [4] * 5


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_gives_the_best_schedule_so_far(cli, spawn, number, code):
    cli("generate", XINZHENG_CONFIG, "--size", 2000, "--rate", 0, "--out", "day.csv")
    cli("solve", XINZHENG_CONFIG)  # compiles
    process = spawn("solve", XINZHENG_CONFIG, "--tasks", "day.csv", "--time-limit", 600, "--json")

    def searching():  # only the search has a thread of its own
        return any(t.user_time > 0.5 and t.id != process.pid for t in process.threads())

    wait_for(searching)
    process.send_signal(number)
    answer = json.loads(process.communicate(timeout=60)[0])
    assert process.returncode == code
    assert (len(answer["route"]), answer["status"]) == (2000, "feasible")
    assert 0 < answer["gap_percent"] < 5


def test_a_late_task_shows_what_it_had_to_follow(cli):
    Path("late.csv").write_text("id,slot,release,due\nin,I(1-2-9),900,\nout,O(1-2-9),,300\n")
    printed = cli("solve", XINZHENG_CONFIG, "--tasks", "late.csv").stdout
    row = next(line for line in printed.splitlines() if line.startswith("out "))
    assert row.split()[-1] == "in"


def test_a_closed_pipe_does_not_hide_the_verdict(spawn):
    process = spawn("solve", XINZHENG_CONFIG, "--time-limit", 0, "--max-gap", 1)
    process.stdout.close()
    assert process.wait() == 3
