"""`etvsched tune`."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from tests.support import PAPER, read_csv

SMALL = "--evaluations", 2000, "--runs", 4, "--no-plots"
TUNE = "tune", PAPER, "--algorithm", "rmdabc", *SMALL


def stored(folder):
    return [json.loads(line) for line in Path(folder, "trials.jsonl").read_text().splitlines()]


def judged(data, settings):
    return [
        (t["seed"], t["result"]) for t in data["trials"] if t.get("settings", settings) == settings
    ]


def test_it_wins_on_unseen_seeds_and_resumes_to_the_same_winner(cli, ask):
    flags = *TUNE, "--candidates", 24  # the last 8 come from the sampler's model
    data = ask(*flags, "--out", "one", "--workers", 1)
    default, tuned = data["summary"]
    assert tuned["gap_percent"] < default["gap_percent"]
    seen = {trial["seed"] for trial in stored("one") if trial["run"] > 4}
    assert len(seen) == 20 and seen.isdisjoint(trial["seed"] for trial in data["trials"])
    assert judged(ask("run", "one/tuned.yaml", "--no-plots"), "tuned") == judged(data, "tuned")
    plain = ask("run", PAPER, "--algorithms", "rmdabc", *SMALL)
    assert judged(plain, "default") == judged(data, "default")
    assert ask("report", "one", "--no-plots") == data

    lines = Path("one/trials.jsonl").read_text().splitlines(keepends=True)
    Path("one/trials.jsonl").write_text("".join(lines[:110]))  # as if it had been killed
    again = ask(*flags, "--out", "one", "--workers", 2)
    assert again["candidates"] == data["candidates"] and len(stored("one")) == len(lines)
    assert Path("one/trials.jsonl").read_text().startswith("".join(lines[:110]))


def test_tuned_yaml_keeps_the_flags_and_drops_the_sweep(cli, ask, monkeypatch):
    Path("t.csv").write_text("id,direction,slot\na,in,1-2-9\nb,out,2-3-40\nc,in,1-4-30")
    Path("c.yaml").write_text(f"extends: {PAPER}\nexperiment: {{sweep: {{solver.limit: [1, 2]}}}}")
    flags = "--tasks", "t.csv", "--set", "etv.handling_time=1 min", "--seed", 7, "--candidates", 2
    data = ask("tune", "c.yaml", "--algorithm", "pso", *SMALL, *flags, "--out", "a/b")
    assert "solver.pso.inertia" in read_csv("a/b/candidates.csv")[0]
    assert "extends: ../../c.yaml" in Path("a/b/tuned.yaml").read_text()
    again = "tune", "a/b/tuned.yaml", "--algorithm", "pso", "--out", "a/b"
    assert "would replace it" in cli(*again, code=2).stderr
    monkeypatch.chdir("a")
    assert judged(ask("run", "b/tuned.yaml", "--no-plots"), "tuned") == judged(data, "tuned")


def test_for_an_instance_file_it_gives_the_flags(cli, ask):
    Path("i.atsp").write_text(
        "TYPE: ATSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n0 1 5 9\n4 0 1 7\n8 3 0 1\n1 6 2 0\nEOF\n"
    )
    ran = cli("tune", "i.atsp", "--algorithm", "abc", *SMALL, "--candidates", 1, "--json")
    command = shlex.split(ran.stderr.split("To use the winner: etvsched ")[1].splitlines()[0])
    data = json.loads(ran.stdout)
    assert judged(ask(*command, "--no-plots"), "tuned") == judged(data, "tuned")


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--algorithm jso --evaluations 9", "jso has nothing to tune; name one of pso, abc"),
        ("--algorithm mine:f --evaluations 9", "mine:f has nothing to tune"),
        ("--algorithm abc,pso --evaluations 9", "name one algorithm"),
        ("--algorithm abc", "give --evaluations N"),
        ("--algorithm abc --evaluations 9 --set solver.seconds=1", "two budgets"),
        ("--algorithm abc --evaluations 9", "tune needs the research extra"),
    ],
)
def test_refusals(cli, monkeypatch, flags, phrase):
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert phrase in cli("tune", PAPER, *flags.split(), code=2).stderr
    assert not Path("results").exists()


def test_too_few_runs_for_any_test_get_a_note(cli):
    flags = "--evaluations", 500, "--runs", 3, "--candidates", 1, "--workers", 1, "--no-plots"
    assert (
        "That takes --runs 4 or more." in cli("tune", PAPER, "--algorithm", "rmdabc", *flags).output
    )
