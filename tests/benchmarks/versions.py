"""A release and this code, side by side, as installed copies."""

import compileall
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from tests.support import ROOT

FIRST_RELEASE, SECOND_RELEASE = "86b3424", "0c3602e"
XINZHENG = "configs/xinzheng.yaml"


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float  # of all its processes
    output: str


class Version:
    def __init__(self, folder):
        self.folder = folder
        compileall.compile_dir(folder / "etvsched", quiet=1)  # as pip does

    def run(self, *args, cold=False):
        """Each command starts without a result folder."""
        shutil.rmtree(self.folder / "results", ignore_errors=True)
        if cold:
            shutil.rmtree(self.folder / "kernels", ignore_errors=True)
        started, cpu = time.perf_counter(), _cpu_of_children()
        output = self._python("-m", "etvsched", *args)
        return Run(time.perf_counter() - started, _cpu_of_children() - cpu, output)

    def python(self, code):
        """What this code prints."""
        return self._python("-c", code)

    def _python(self, *args):
        env = {"PYTHONPATH": str(self.folder), "NUMBA_CACHE_DIR": str(self.folder / "kernels")}
        done = subprocess.run(
            [sys.executable, *map(str, args)],
            cwd=self.folder,
            env={**os.environ, **env},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            sys.exit(done.stderr)
        return done.stdout


def _cpu_of_children():
    times = os.times()
    return times.children_user + times.children_system


@contextmanager
def both_versions(release):
    """The release, then this code. Both read the release's configurations."""
    git = "git", "-C", ROOT, "archive", release, "etvsched", "configs"
    archive = subprocess.run(git, capture_output=True)
    if archive.returncode:
        sys.exit(f"this part needs a git clone that holds commit {release}")
    with tempfile.TemporaryDirectory() as scratch:
        then, now = Path(scratch, "then"), Path(scratch, "now")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(then, filter="data")
        for part in ROOT / "etvsched", then / "configs":
            shutil.copytree(part, now / part.name, ignore=shutil.ignore_patterns("__pycache__"))
        yield Version(then), Version(now)


def generated(version, name, *flags):
    """Write a day beside both versions. Returns the arguments that give it to a command."""
    version.run("generate", XINZHENG, *flags, "--out", f"../{name}.csv")
    return XINZHENG, "--tasks", f"../{name}.csv", *("--set", "stock=[]") * ("--loads" in flags)


def in_turns(versions, rounds, measure):
    """Each version's measurements. Each goes first in turn, so that drift favours neither."""
    found = {version: [] for version in versions}
    for number in range(rounds):
        for version in versions[:: (-1) ** number]:
            found[version].append(measure(version))
    return list(found.values())
