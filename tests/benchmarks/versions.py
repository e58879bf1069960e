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

from tests.support import ROOT

FIRST_RELEASE, SECOND_RELEASE = "86b3424", "0c3602e"


class Version:
    def __init__(self, folder):
        self.folder = folder
        compileall.compile_dir(folder / "etvsched", quiet=1)  # as pip does

    def run(self, *args, cold=False):
        """Seconds, and what it printed. Each command starts without a result folder."""
        shutil.rmtree(self.folder / "results", ignore_errors=True)
        if cold:
            shutil.rmtree(self.folder / "kernels", ignore_errors=True)
        started = time.perf_counter()
        output = self._python("-m", "etvsched", *args)
        return time.perf_counter() - started, output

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


@contextmanager
def both_versions(release=FIRST_RELEASE):
    """A release, then this code."""
    git = "git", "-C", ROOT, "archive", release, "etvsched", "configs"
    archive = subprocess.run(git, capture_output=True)
    if archive.returncode:
        sys.exit(f"this part needs a git clone that holds commit {release}")
    with tempfile.TemporaryDirectory() as scratch:
        then, now = Path(scratch, "then"), Path(scratch, "now")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(then, filter="data")
        for part in "etvsched", "configs":
            shutil.copytree(ROOT / part, now / part, ignore=shutil.ignore_patterns("__pycache__"))
        yield Version(then), Version(now)


def in_turns(versions, rounds, measure):
    """Each version's measurements. Each goes first in turn, so that drift favours neither."""
    found = {version: [] for version in versions}
    for number in range(rounds):
        for version in versions[:: (-1) ** number]:
            found[version].append(measure(version))
    return list(found.values())
