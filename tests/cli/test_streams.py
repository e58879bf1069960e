"""Whatever becomes of standard error, the exit code holds."""

import os
import pty
import re
from contextlib import suppress
from pathlib import Path

import pytest

from etvsched.cli.progress import solve_status
from tests.support import XINZHENG_CONFIG

OVER_THE_GAP = "score", XINZHENG_CONFIG, "--max-gap", 1


@pytest.mark.parametrize("fate", ["nobody reads", "full", "closed"])
@pytest.mark.parametrize(("command", "code"), [(OVER_THE_GAP, 3), (("run", "--no-such-flag"), 2)])
def test_the_exit_code_survives(spawn, fate, command, code):
    reading, writing = os.pipe()
    os.close(reading)
    with Path("/dev/full").open("w") as full:
        options = {
            "nobody reads": {"stderr": writing},
            "full": {"stderr": full},
            "closed": {"stderr": None, "preexec_fn": lambda: os.close(2)},
        }
        process = spawn(*command, **options[fate])
    os.close(writing)
    output = process.communicate()[0]
    assert process.returncode == code
    assert ("6871.071" in output) == (code == 3)


def test_a_long_solve_shows_its_progress_on_a_terminal(cli, spawn):
    cli("generate", XINZHENG_CONFIG, "--size", 300, "--rate", 45, "--out", "day.csv")
    solve = "solve", XINZHENG_CONFIG, "--tasks", "day.csv", "--time-limit", 2, "--json"
    assert "bound" not in cli(*solve[:-2], 0.1, "--json").stderr
    ours, theirs = pty.openpty()
    process = spawn(*solve, stderr=theirs, env={**os.environ, "TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError):  # its end has closed
        while piece := os.read(ours, 4096):
            shown += piece
    os.close(ours)
    assert re.search(rb"best [\d,.]+  bound [\d,.]+  gap \S+  \d+ of 2 s", shown)
    assert process.communicate()[0].startswith("{")


@pytest.mark.parametrize(
    ("best", "bound", "line"),
    [
        (4700.5, 4000, "best 4,700.5  bound 4,000  gap 17.51%  3 of 60 s"),
        (12, 0, "best 12  bound 0  3 of 60 s"),
        (float("inf"), -float("inf"), "searching  3 of 60 s"),
    ],
)
def test_the_progress_line(best, bound, line):
    assert solve_status(best, bound, 3.2, 60).startswith(line)
