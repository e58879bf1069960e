"""A command imports only what it uses."""

import subprocess
import sys

import pytest

from tests.support import ROOT, XINZHENG_CONFIG

LIST_MODULES = """\
import atexit, pathlib, sys
atexit.register(lambda: pathlib.Path("modules").write_text(" ".join(sys.modules)))
from etvsched.cli import main
main()
"""
SLOW = {"numba", "scipy", "ortools", "matplotlib", "jinja2", "openpyxl", "multiprocess", "filelock"}
SLOW |= {"pandas"}
UNUSED_BY_SCORE = "etvsched.solvers.sequencing.solve", "etvsched.inputs.tables.formats.structured"


@pytest.fixture
def imported(tmp_path):
    def run(*words):
        command = [sys.executable, "-c", LIST_MODULES, *map(str, words)]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        modules = set((tmp_path / "modules").read_text().split())
        assert "etvsched.cli" in modules
        return modules

    return run


def test_the_help_needs_the_command_line_alone(imported):
    assert imported("solve", "--help") & {*SLOW, "numpy", "yaml", "rich"} == set()


@pytest.mark.parametrize(
    "config", [XINZHENG_CONFIG, ROOT / "configs/fleet.yaml", ROOT / "configs/shift.yaml"]
)
def test_score_needs_no_numba(imported, config):
    assert imported("score", config) & {*SLOW, *UNUSED_BY_SCORE} == set()


def test_report_needs_no_numba_and_no_reader(cli, imported):
    cli("score", XINZHENG_CONFIG, "--out", "out", "--no-plots")
    unneeded = {*SLOW, "yaml", "etvsched.inputs.config"} - {"jinja2", "filelock", "multiprocess"}
    assert imported("report", "out", "--no-plots") & unneeded == set()
