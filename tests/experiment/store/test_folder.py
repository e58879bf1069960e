import json
import resource
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT, XINZHENG_CONFIG, read_csv, results_in, stored_trials

FEW = "--iterations", 5, "--runs", 2, "--algorithms", "abc,pso"
RUN = "run", XINZHENG_CONFIG, *FEW, "--no-plots"
OUT = "--out", "out"


def contents(folder):
    return {p.name: p.read_bytes() for p in Path(folder).iterdir() if p.is_file()}


def test_only_missing_trials_run_when_runs_or_algorithms_are_added(cli):
    cli(*RUN, *OUT)
    before = Path("out/trials.jsonl").read_bytes()
    more = "--runs", 3, "--algorithms", "fdabc,abc,pso"
    assert "5 of 10 trials are already" in cli(*RUN, *more, *OUT).stderr
    assert Path("out/trials.jsonl").read_bytes().startswith(before)
    assert stored_trials("out") == 10
    cli(*RUN, *more, "--out", "unbroken")
    assert results_in("out") == results_in("unbroken")


@pytest.mark.parametrize("cut", [2, 200])
def test_a_torn_last_record_is_run_again(cli, cut):
    cli(*RUN, *OUT)
    whole, trials = results_in("out"), Path("out/trials.jsonl")
    trials.write_bytes(trials.read_bytes()[:-cut])
    assert "4 of 5 trials" in cli(*RUN, *OUT).stderr
    assert results_in("out") == whole
    assert "5 of 5 trials" in cli(*RUN, *OUT).stderr


@pytest.mark.parametrize(
    "change", [("--fresh",), ("--seed", 2), ("--iterations", 6), ("--set", "etv.handling_time=9")]
)
def test_another_experiment_moves_ours_aside_and_nothing_else(cli, change):
    cli(*RUN, *OUT)
    first = contents("out")
    Path("out/notes.txt").write_text("mine")
    assert "previous/1" in cli(*RUN, *OUT, *change).stderr
    assert contents("out/previous/1") == {k: v for k, v in first.items() if k[0] != "."}
    assert (Path("out/notes.txt").read_text(), stored_trials("out")) == ("mine", 5)


@pytest.mark.parametrize("slip", [("--seed", 2), ("--iterations", 6), ("--fresh", "--seed", 2)])
def test_the_right_command_takes_its_trials_back_after_a_slip(cli, slip):
    cli(*RUN, *OUT)
    first = Path("out/trials.jsonl").read_bytes()
    cli(*RUN, *OUT, *slip)
    notes = cli(*RUN, *OUT, "--runs", 3).stderr
    assert "Took 5 trials back from out/previous/1" in notes
    assert "5 of 7 trials are already" in notes
    assert Path("out/trials.jsonl").read_bytes().startswith(first)  # with their seconds
    assert (stored_trials("out/previous/1"), stored_trials("out/previous/2")) == (5, 5)
    cli(*RUN, "--runs", 3, "--out", "unbroken")
    assert results_in("out") == results_in("unbroken")


def test_a_function_that_was_left_out_comes_back(cli):
    bench = "bench", "cec", "--dim", 2, "--runs", 2, "--iterations", 2, "--algorithms", "pso"
    for functions in "step,rastrigin", "step", "step,rastrigin":
        notes = cli(*bench, "--functions", functions, "--no-plots", *OUT).stderr
    assert "Took 2 trials back" in notes
    assert "4 of 4 trials are already" in notes


def test_nothing_from_before_a_fresh_start_is_taken_back(cli):
    cli(*RUN, *OUT)
    assert "Took" not in cli(*RUN, *OUT, "--fresh", "--runs", 1).stderr
    cli(*RUN, *OUT, "--runs", 1)
    cli(*RUN, *OUT, "--seed", 2)
    notes = cli(*RUN, *OUT).stderr
    assert "Took 3 trials back from out/previous/2" in notes
    assert "3 of 5 trials are already" in notes


def test_a_damaged_place_in_previous_is_passed_over(cli):
    cli(*RUN, *OUT)
    cli(*RUN, *OUT, "--seed", 2)
    Path("out/previous/7").mkdir()
    Path("out/previous/7/manifest.json").write_text("{")
    Path("out/previous/notes").touch()
    notes = cli(*RUN, *OUT).stderr
    assert "are now in out/previous/8" in notes
    assert "Took 5 trials back from out/previous/1" in notes


def test_other_solver_code_is_another_experiment(cli, monkeypatch):
    cli(*RUN, *OUT)
    monkeypatch.setattr("etvsched.experiment.batches.batch.solver_code", lambda: "other")
    assert "previous/1" in cli(*RUN, *OUT).stderr


def test_a_users_file_is_never_replaced(cli):
    cli("init", "out")
    before = contents("out")
    assert "tasks.csv, which etvsched did not write" in cli(*RUN, *OUT, code=2).stderr
    assert "never overwrites" in cli("init", "out", code=2).stderr
    assert before.items() <= contents("out").items()


def test_an_unwritable_folder_is_refused(cli):
    Path("file").touch()
    assert "cannot write to the folder" in cli(*RUN, "--out", "file/out", code=2).stderr


def test_a_full_disk_keeps_the_stored_trials(cli, spawn):
    long = *RUN, "--runs", 40
    cli(*long, "--out", "unbroken")

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    process = spawn(*long, *OUT, preexec_fn=small_disk)
    errors = process.communicate()[1]
    assert (process.returncode, "Traceback" in errors) == (1, False)
    assert "cannot write to out/trials.jsonl" in errors
    kept = stored_trials("out")
    assert 0 < kept < 81
    assert f"{kept} of 81 trials" in cli(*long, *OUT).stderr
    assert results_in("out") == results_in("unbroken")


def test_report_rebuilds_every_file_from_the_trials(cli):
    cli(*RUN[:-1], *OUT, "--latex")
    before = contents("out")
    for name in before.keys() - {"manifest.json", "trials.jsonl"}:
        Path("out", name).unlink()
    cli("report", "out")
    assert contents("out") == before


def test_a_newer_format_is_refused_and_left_alone(cli):
    cli(*RUN, *OUT)
    manifest = Path("out/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 2}))
    before = contents("out")
    for command in ("report", "out"), (*RUN, *OUT):
        assert "format version 2" in cli(*command, code=2).stderr
    assert contents("out") == before


@pytest.mark.parametrize("name", ["run", "bench", "solve", "simulate"])
def test_a_version_1_folder_opens_whole(cli, name):
    stored = ROOT / "tests/experiment/format_1" / name
    shutil.copytree(stored, "out")
    for table in Path("out").glob("*.csv"):
        table.unlink()
    cli("report", "out")
    tables = list(stored.glob("*.csv"))
    assert tables
    for table in tables:
        for old, new in zip(read_csv(table), read_csv(f"out/{table.name}"), strict=True):
            assert old.items() <= new.items()
