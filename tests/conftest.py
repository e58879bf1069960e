import gc
import json
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib import import_module

import psutil
import pytest
from typer.testing import CliRunner

from etvsched.cli import app, options


@pytest.fixture(scope="session", autouse=True)
def libraries():
    """Loaded once, or else each forked worker would. The collector need not walk them again."""
    for name in "ortools.sat.python.cp_model", "scipy.optimize", "scipy.sparse.csgraph":
        import_module(name)
    gc.freeze()


@pytest.fixture
def few_iterations(monkeypatch):
    """For `reproduce`, which has no flag for them."""
    overrides = options.overrides

    def with_few(*given, **named):
        return [*overrides(*given, **named), "solver.iterations=5"]

    monkeypatch.setattr(options, "overrides", with_few)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder, and check its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(*args, code=0):
        result = CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run


@pytest.fixture
def ask(cli):
    """The JSON that a command prints."""
    return lambda *args, code=0: json.loads(cli(*args, "--json", code=code).stdout)


@pytest.fixture
def spawn(tmp_path):
    """Start `python -m module` as a real process, which ends with the test at the latest."""
    started = []

    def start(*args, module="etvsched", **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, "-m", module, *map(str, args)]
        started.append(psutil.Popen(command, **{"cwd": tmp_path, **pipes, **options}))
        return started[-1]

    yield start
    for process in started:
        with suppress(psutil.NoSuchProcess):
            for each in *process.children(recursive=True), process:
                each.kill()
        process.wait()


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs pip install playwright")
    names = "chromium", "chromium-browser", "google-chrome"
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium on the PATH (apt install chromium)")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)
