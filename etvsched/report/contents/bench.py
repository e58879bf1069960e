"""The report of `bench cec`: the paper's Tables 1–4 and Figure 1."""

import re
from functools import partial

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.results import Results
from etvsched.paper.printed import TABLE_OF_DIMENSION
from etvsched.report.contents import rankings, trials
from etvsched.report.contents.printed import printed_beside, side_by_side
from etvsched.report.contents.trials import CaseRuns
from etvsched.report.contents.wording import swept
from etvsched.report.document import Plot, Report
from etvsched.report.figures.convergence import draw_convergence
from etvsched.report.figures.sweep import draw_sweep
from etvsched.report.table import Row, Table
from etvsched.wording import listed

_COLUMNS = "runs mean_seconds mean best min_seconds variance std mean_evaluations"
_CHANGES = {"shift": "shifted", "rotate": "rotated"}
_FORMATS = {
    **dict.fromkeys(("mean", "best", "variance", "std"), ".3e"),
    **dict.fromkeys(("mean_seconds", "min_seconds"), ".4f"),
    "mean_evaluations": ",.0f",
}


def files(manifest: Manifest) -> list[str]:
    plots = [f"{_plot_name(case)}.png" for case in manifest.cases]
    return [*trials.FILES, "functions.csv", *rankings.files(manifest), *plots]


def build(results: Results) -> Report | None:
    if not (groups := trials.runs_by_case(results)):
        return None
    manifest = results.manifest
    changes = [done for flag, done in _CHANGES.items() if manifest.settings.get(flag)]
    kind = f"{listed(changes)} functions" if changes else "benchmark functions"
    suite = _suite_of(manifest)
    report = Report(f"{manifest.name}: the algorithms compared on {suite or kind}")
    rows = [
        {**group.case.labels, "algorithm": name, **group.summary(name, _COLUMNS.split())}
        | printed_beside(manifest, group.case, name)
        for group in groups
        for name in group.runs
    ]
    trials.add_trials(report, results, groups, rows)

    title = f"The functions of {suite}" if suite else f"Table 1: the {kind}"
    functions = Table.of(title, (f.model_dump() for f in manifest.functions))
    report.csv_files["functions"] = functions
    report.details.append(functions.styled("g"))
    for dim in dict.fromkeys(row["dim"] for row in rows):
        report.tables.append(_dimension_table(dim, rows, groups, suite))
    rankings.add_rankings(report, manifest, groups)
    report.plots += {_plot_name(c.case): _plot(c, rows, suite) for c in groups}.values()
    return report


def _suite_of(manifest: Manifest) -> str:
    """The title of the benchmark suite; empty for the paper's functions."""
    suite = manifest.settings.get("suite", "")
    if suite == "bbob":
        return f"BBOB, instance {manifest.settings['instance']}"
    return str(suite).replace("cec", "CEC ")


def _dimension_table(dim: int, rows: list[Row], groups: list[CaseRuns], suite: str) -> Table:
    own = [group for group in groups if group.case.labels["dim"] == dim]
    title = f"Table {TABLE_OF_DIMENSION[dim]}: " if dim in TABLE_OF_DIMENSION else ""
    title += f"D = {dim}"
    if suite:
        title = f"{suite}, D = {dim}: the error above the optimum, 0 below 1e-8"
    cells = ({k: v for k, v in row.items() if k != "dim"} for row in rows if row["dim"] == dim)
    return side_by_side(Table.of(title, cells).styled(_FORMATS, *trials.verdicts(own)))


def _plot(group: CaseRuns, rows: list[Row], suite: str) -> Plot:
    name, (dim, function, *_) = _plot_name(group.case), group.case.labels.values()
    title, unit = f"{function}, D = {dim}", "error" if suite else "f(x)"
    if settings := list(swept(group.case)):
        own = [row for row in rows if (row["dim"], row["function"]) == (dim, function)]
        draw = partial(draw_sweep, summary=own, settings=settings, title=title, unit=unit)
        return Plot(name, f"{title}. {trials.SWEEP_CAPTION}", draw)
    caption = f"{suite or 'Figure 1'}, {title}: the {trials.BAND_CAPTION}"
    draw = partial(draw_convergence, curves=group.curves, title=title, unit=unit)
    return Plot(name, caption, draw)


def _plot_name(case: CaseEntry) -> str:
    function = re.sub(r"[^A-Za-z0-9]+", "_", str(case.labels["function"]))[-80:]
    return f"{'sweep' if swept(case) else 'figure1'}_{function}_d{case.labels['dim']}"
