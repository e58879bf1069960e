"""From stored results to a report, and from a report to files."""

from importlib import import_module
from types import ModuleType

from etvsched.errors import InputError
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.results import Results
from etvsched.report.document import Report, to_plain
from etvsched.report.formats.csv_file import to_csv
from etvsched.report.formats.latex import to_latex

PAGE, LATEX = "report.html", "tables.tex"


def build_report(results: Results) -> Report:
    """The report of whichever command stored these results."""
    report: Report | None = _contents(results.manifest).build(results)
    if report is None:
        raise InputError("the folder holds no finished trial; repeat the command that made it")
    report.data = to_plain(report.data)
    return report


def file_names(manifest: Manifest) -> list[str]:
    """The names of all files that the experiment may write, known before it runs."""
    return [PAGE, *_contents(manifest).files(manifest)]


def render_files(report: Report, manifest: Manifest, plots: bool, latex: bool) -> dict[str, bytes]:
    """The content of each file of the report, by its name."""
    # These are slow to import, and a command without a folder has no use for them.
    from etvsched.report.formats.html import to_html
    from etvsched.report.formats.png import to_pngs

    images = to_pngs(report.plots) if plots else {}
    files = {f"{name}.csv": to_csv(table) for name, table in report.csv_files.items()}
    files |= {f"{name}.png": image for name, image in images.items()}
    files[PAGE] = to_html(report, images, manifest)
    return {**files, LATEX: to_latex(report)} if latex else files


def _contents(manifest: Manifest) -> ModuleType:
    """The module in `contents` that reports this experiment. The others stay unloaded."""
    name: str = "solve" if manifest.command == "score" else manifest.command
    if manifest.command in ("solve", "simulate") and manifest.cases[0].labels:
        name = "sweep"
    if manifest.repeats_shifts:
        name = "runs"
    return import_module(f"etvsched.report.contents.{name}")
