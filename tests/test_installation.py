"""The package as users get it: built, away from the checkout, and perhaps read-only."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
import typer

from etvsched.cli import app
from tests.support import ROOT, read_csv

COMMANDS = ["", *typer.main.get_command(app).commands, "bench cec"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with the contents of the wheel."""
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "etvsched", source / "etvsched", ignore=ignore)
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    build = sys.executable, "-m", "build", "--wheel", "--no-isolation", source
    subprocess.run(build, check=True, capture_output=True)
    zipfile.ZipFile(next(source.glob("dist/*.whl"))).extractall(site)
    return site


def test_the_wheel_holds_every_file_of_the_package(site):
    def files(root):
        found = (path.relative_to(root) for path in root.glob("etvsched/**/*") if path.is_file())
        return {path for path in found if "__pycache__" not in path.parts}

    assert files(site) == files(ROOT)


def test_a_wheel_runs_where_no_cache_can_be_written(site, spawn, tmp_path):
    # A file in each folder's place stops even root.
    for blocked in site / "etvsched/__pycache__", tmp_path / "home":
        blocked.touch()
    home = str(tmp_path / "home")
    env = {**os.environ, "PYTHONPATH": str(site), "HOME": home, "XDG_CACHE_HOME": home}
    env.pop("NUMBA_CACHE_DIR", None)
    run = "run", "config.yaml", "--runs", 2, "--iterations", 5, "--algorithms", "pso"
    for command in ("init",), run:
        process = spawn(*command, env=env)
        errors = process.communicate()[1]
        assert process.returncode == 0, errors
    assert errors.count("Compiling kernels") == 1
    assert read_csv(tmp_path / "results/config/summary.csv")[0]["runs"] == "2"
    assert (tmp_path / "config.yaml").read_text() == (ROOT / "configs/xinzheng.yaml").read_text()


def test_kernels_compile_once(cli, spawn):
    cli("init")
    first, second = (spawn("score", "config.yaml").communicate() for _ in range(2))
    assert first[0] == second[0] != ""
    assert "Compiling" not in second[1]
    run = "run", "config.yaml", "--runs", 1, "--iterations", 1, "--algorithms", "pso", "--no-plots"
    cli(*run)
    notes = spawn(*run, "--fresh").communicate()[1]
    assert ("Results are in" in notes, "Compiling" in notes) == (True, False)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(cli, command):
    assert f"    etvsched {command}" in cli(*command.split(), "--help").stdout.split("Example")[1]


@pytest.mark.parametrize("flags", ["--help", "--version", "run --help", "bench cec --help"])
def test_help_and_version_import_nothing_heavy(spawn, flags):
    process = spawn(*flags.split(), env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    output, timings = process.communicate()
    imported = {line.split("|")[-1].strip() for line in timings.splitlines()}
    assert "etvsched" in output
    assert "typer" in imported
    assert not imported & {"numba", "pandas", "scipy", "matplotlib", "numpy"}
