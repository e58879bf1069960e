"""A real process, with little memory, meets bad input with exit code 2 and a message."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.inputs.samples import AWKWARD_IDS, CONFIG, TABLE, delimited, save, table_with_ids
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")

MEMORY = 1536 * 2**20  # of address space, of which the libraries take about half
LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12))


def etvsched(*arguments):
    import resource

    return subprocess.run(
        [sys.executable, "-m", "etvsched", *arguments],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)),
    )


def assert_refused(done, *phrases):
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert "Traceback" not in done.stderr
    assert all(phrase in done.stderr for phrase in phrases), done.stderr
    assert not Path("results").exists()


@pytest.fixture(autouse=True)
def _good_files(_in_own_folder):
    save("config.yaml", CONFIG)
    save("tasks.csv", TABLE)


def test_all_mistakes_reach_the_user_as_typed():
    save("tasks.csv", "slot,gate\nI(1-9-3),\nI(1-2-3),[red]\n")
    done = etvsched("score", "config.yaml", "--json", "--set", "solver.limt=5")
    assert_refused(done, "line 2: slot: 1-9-3", "line 3: gate: '[red]'", "did you mean 'limit'")


@pytest.mark.parametrize(
    ("name", "content", "phrase"),
    [
        ("config.yaml", LAUGHS, "1,000,000 nodes"),
        ("config.yaml", "[" * 1_000_000, "limit of 32"),
        ("tasks.csv", "slot\n" + "I(1-2-3)\n" * 1_000_000, "limit of 10,000"),
    ],
    ids=["aliases", "nesting", "tasks"],
)
def test_a_file_past_a_limit(name, content, phrase):
    save(name, content)
    assert_refused(etvsched("score", "config.yaml"), name, phrase)


def test_a_file_larger_than_the_memory():
    with Path("tasks.csv").open("wb") as file:
        file.truncate(2 * MEMORY)
    assert_refused(etvsched("score", "config.yaml"), "tasks.csv", "50 MB")


def test_a_small_workbook_that_unpacks_past_the_limit():
    with zipfile.ZipFile("tasks.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b"<si/>" * 11_000_000)
    done = etvsched("score", "config.yaml", "--tasks", "tasks.xlsx")
    assert_refused(done, "tasks.xlsx: unpacked", "50 MB")


@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ("run config.yaml --runs 50001 --algorithms abc,pso", "100,000"),
        ("run config.yaml --set solver.swarm_size=1e8", "memory"),
        ("bench cec --dim 10001", "10,000"),
    ],
)
def test_a_batch_past_a_limit(command, phrase):
    assert_refused(etvsched(*command.split()), phrase)


def test_awkward_ids_come_back_from_our_own_files():
    save("tasks.csv", delimited(table_with_ids(AWKWARD_IDS)))
    route = AWKWARD_IDS[::-1]
    first = etvsched(
        "score", "config.yaml", "--route", json.dumps(route), "--out", "o", "--no-plots"
    )
    assert first.returncode == 0, first.stderr
    assert "'=1+1" in Path("o/schedule.csv").read_text(encoding="utf-8")
    second = etvsched("score", "config.yaml", "--route", "o/schedule.csv", "--json")
    assert json.loads(second.stdout)["route"] == route
