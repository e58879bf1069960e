"""The result folder. Whenever the process dies, what is on disk can be resumed."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path

from filelock import FileLock, Timeout

from etvsched.errors import InputError, RunError
from etvsched.experiment.store.manifest import Manifest, installed_packages
from etvsched.experiment.store.previous import archive, earlier_records
from etvsched.experiment.store.record import Record, Trial
from etvsched.experiment.store.results import MANIFEST, TRIALS, Results, read_manifest, read_records
from etvsched.experiment.store.trial_line import to_line

_LOCK = ".etvsched.lock"
_UNFINISHED = ".etvsched.tmp"
_LOCK_WAIT_SECONDS = 1  # the workers of a killed command take a moment to let go


class ResultFolder:
    """A result folder under its lock. Get one from `open` or `reopen`."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest
        self.archived_to: Path | None = None
        self._inputs: Collection[str] = ()

    @classmethod
    @contextmanager
    def open(
        cls,
        path: Path,
        manifest: Manifest,
        outputs: Iterable[str],
        fresh: bool = False,
        inputs: Iterable[Path] = (),
    ) -> Iterator["ResultFolder"]:
        """Lock `path` for an experiment that will write files matching `outputs`.

        The results of another experiment there are archived, as are any if `fresh`. Those that are
        this one's `inputs` also stay until they are replaced, so that the command can be repeated.
        """
        with refusing_unwritable(path):
            path.mkdir(parents=True, exist_ok=True)
        with _locked(path):
            folder = cls(path, manifest)
            files = [file.resolve() for file in inputs]
            folder._inputs = {file.name for file in files if file.parent == path.resolve()}
            with refusing_unwritable(path):
                folder._take_over([TRIALS, *outputs], fresh)
            yield folder

    @classmethod
    @contextmanager
    def reopen(cls, path: Path) -> Iterator["ResultFolder"]:
        read_manifest(path)  # leave no lock file in a folder that is not ours
        with _locked(path):
            yield cls(path, read_manifest(path))

    def results(self) -> Results:
        with _keeping_trials(self.path / TRIALS, "read"):
            return Results.of(self.manifest, read_records(self.path))

    def append(self, *records: Record) -> None:
        with _keeping_trials(self.path / TRIALS), (self.path / TRIALS).open("a+b") as file:
            if file.tell():
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    file.write(b"\n")  # a torn record must not spoil this one
            file.writelines(map(to_line, records))

    def restore(self, trials: Collection[Trial]) -> dict[Path, list[Record]]:
        """Copy in those of the trials that previous/ holds. Returns them by their folder."""
        wanted, taken = set(trials), {}
        for place, records in earlier_records(self.path, self.manifest) if wanted else ():
            if found := {record.trial: record for record in records if record.trial in wanted}:
                self.append(*found.values())
                wanted -= found.keys()
                taken[place] = list(found.values())
        return taken

    def publish(self, files: Mapping[str, bytes], drop_others: bool) -> None:
        """Write a report's files, by name. `drop_others` removes those of an earlier report."""
        ours = self.manifest.files
        _refuse_foreign_files(self.path, files, ours)
        with _keeping_trials(self.path):
            self._write_manifest([*ours, *files])
            for name, content in files.items():
                replace_file(self.path / name, content)
            if drop_others:
                staying = [TRIALS, *files, *(name for name in ours if name in self._inputs)]
                for name in {*ours} - {*staying}:
                    (self.path / Path(name).name).unlink(missing_ok=True)
                self._write_manifest(staying)

    def _take_over(self, outputs: list[str], fresh: bool) -> None:
        old = read_manifest(self.path) if (self.path / MANIFEST).exists() else None
        ours = old.files if old else []
        _refuse_foreign_files(self.path, outputs, ours)
        self.manifest.started_fresh, self.manifest.packages = fresh, installed_packages()
        if old and (fresh or not self.manifest.continues(old)):
            self.archived_to = archive(self.path, ours, self._inputs)
            ours = [name for name in ours if name in self._inputs]
        elif old:  # the trials of an algorithm that is left out stay, and so must its digest
            self.manifest.algorithm_code = old.algorithm_code | self.manifest.algorithm_code
            self.manifest.started_fresh = old.started_fresh
        self._write_manifest([TRIALS, *ours])

    def _write_manifest(self, files: list[str]) -> None:
        self.manifest = self.manifest.model_copy(update={"files": sorted(set(files))})
        replace_file(self.path / MANIFEST, self.manifest.model_dump_json(indent=1).encode())


def create_file(path: Path, content: bytes) -> None:
    """Write a file of the user's own, unless that would replace something else."""
    with refusing_unwritable(path.parent):
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists and is not replaced; remove it, or name another file")
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, content)


def replace_file(path: Path, content: bytes) -> None:
    """Readers see the old content or the new, never a part."""
    unfinished = path.with_name(_UNFINISHED)
    try:
        with unfinished.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _refuse_foreign_files(path: Path, patterns: Iterable[str], ours: list[str]) -> None:
    others = sorted({entry.name for entry in path.iterdir()} - set(ours))
    if clashes := [name for name in others if any(fnmatch(name, mine) for mine in patterns)]:
        raise InputError(
            f"{path} holds {', '.join(clashes)}, which etvsched did not write and will not "
            "replace; choose another folder with --out"
        )


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    lock = FileLock(path / _LOCK)
    with refusing_unwritable(path):
        try:
            lock.acquire(timeout=_LOCK_WAIT_SECONDS)
        except Timeout:
            raise InputError(
                f"another etvsched command is using {path}; wait for it, or choose another --out"
            ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def refusing_unwritable(path: Path) -> Iterator[None]:
    """Turn the block's OSError into an InputError that names this folder."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to the folder {path}: {error.strerror}") from None


@contextmanager
def _keeping_trials(path: Path, verb: str = "write to") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(f"cannot {verb} {path}: {error.strerror}") from None
