"""Opens a result folder, and writes a report into it."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from etvsched.experiment.store.manifest import Manifest
from etvsched.report.assemble import LATEX, build_report, file_names, render_files
from etvsched.report.document import Report
from etvsched.workflow.observer import Observer

if TYPE_CHECKING:
    from etvsched.experiment.store.folder import ResultFolder


@dataclass(frozen=True)
class Output:
    """The values of --out, --no-plots, --latex and --fresh."""

    folder: Path | None = None  # None: write no files
    plots: bool = True
    latex: bool = False
    fresh: bool = False
    inputs: tuple[Path, ...] = ()  # files that the command reads, which may lie in the folder


@contextmanager
def open_folder(manifest: Manifest, output: Output, observer: Observer) -> Iterator["ResultFolder"]:
    """Lock the result folder, or a temporary one if no files are wanted."""
    from etvsched.experiment.store.folder import ResultFolder  # its lock is slow to import

    if output.folder is None:
        with (
            tempfile.TemporaryDirectory() as scratch,
            ResultFolder.open(Path(scratch), manifest, ()) as folder,
        ):
            yield folder
        return
    names = [*file_names(manifest), *[LATEX] * output.latex]
    with ResultFolder.open(output.folder, manifest, names, output.fresh, output.inputs) as folder:
        if folder.archived_to:
            observer.warn(
                f"The results that were in {folder.path} are now in {folder.archived_to}."
            )
        yield folder


def publish(
    folder: "ResultFolder",
    output: Output,
    observer: Observer,
    drop_others: bool = True,
    other_files: Mapping[str, bytes] = {},
) -> Report:
    """Build the report of the folder's trials, and write its files if they are wanted."""
    report = build_report(folder.results())
    if output.folder is not None:
        # Once asked for, LaTeX tables are kept up to date.
        latex = output.latex or LATEX in folder.manifest.files
        files = render_files(report, folder.manifest, output.plots, latex)
        folder.publish({**files, **other_files}, drop_others)
        observer.note(f"Results are in {folder.path}; open report.html there.")
    return report
