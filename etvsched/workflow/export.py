"""Writes a result folder's trials for other tools."""

from pathlib import Path

from etvsched.errors import InputError
from etvsched.experiment.store.folder import ResultFolder, refusing_unwritable, replace_file
from etvsched.report.formats.iohprofiler import signature, to_iohprofiler
from etvsched.workflow.observer import Observer


def export_iohprofiler(source: Path, target: Path, observer: Observer) -> None:
    """Write the trials into `target`. Only an earlier export of this experiment is replaced."""
    with ResultFolder.reopen(source) as folder:
        files, ours = to_iohprofiler(folder.results()), signature(folder.manifest).encode()
    if not files:
        raise InputError("the folder holds no finished trial; repeat the command that made it")
    with refusing_unwritable(target):
        for place in sorted({target / Path(name).parts[0] for name in files}):
            marked = [ours in file.read_bytes() for file in place.glob("IOHprofiler_*.json")]
            if any(place.glob("*")) and not (marked and all(marked)):
                raise InputError(
                    f"--iohprofiler: {place} holds other files, which etvsched will not replace; "
                    "remove it, or name another folder"
                )
        for name in sorted(files, key=lambda name: not name.endswith(".json")):  # the marks first
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            replace_file(target / name, files[name])
    observer.note(f"The trials are in {target}, in IOHprofiler's format.")
