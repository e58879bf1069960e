"""The report of `bench cec`: the paper's Tables 1–4 and Figure 1."""

import re
from collections.abc import Iterator
from functools import partial

from etvsched.experiment.statistics import samples as statistics
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.results import Results
from etvsched.report.contents import standings, trials
from etvsched.report.contents.printed import printed_beside, side_by_side
from etvsched.report.contents.trials import Contest
from etvsched.report.contents.wording import swept
from etvsched.report.document import Plot, Report
from etvsched.report.figures.convergence import draw_convergence
from etvsched.report.figures.sweep import draw_sweep
from etvsched.report.table import Row, Table
from etvsched.wording import listed

_PAPERS_TABLE = {60: "Table 2: ", 80: "Table 3: ", 100: "Table 4: "}  # by dimension
_CHANGES = {"shift": "shifted", "rotate": "rotated"}
_FORMATS = {
    **dict.fromkeys(("mean", "best", "variance", "std"), ".3e"),
    **dict.fromkeys(("mean_seconds", "min_seconds"), ".4f"),
    "mean_evaluations": ",.0f",
}


def files(manifest: Manifest) -> list[str]:
    plots = [f"{_plot_name(case)}.png" for case in manifest.cases]
    return [*trials.FILES, "functions.csv", *standings.files(manifest), *plots]


def build(results: Results) -> Report | None:
    if not (contests := trials.contests_of(results)):
        return None
    manifest = results.manifest
    changes = [done for flag, done in _CHANGES.items() if manifest.settings.get(flag)]
    kind = f"{listed(changes)} functions" if changes else "benchmark functions"
    suite = _suite_of(manifest)
    report = Report(f"{manifest.name}: the algorithms compared on {suite or kind}")
    rows = [row for contest in contests for row in _summary_rows(manifest, contest)]
    trials.add_trials(report, results, contests, Table.of("Summary", rows))

    title = f"The functions of {suite}" if suite else f"Table 1: the {kind}"
    functions = Table.of(title, (f.model_dump() for f in manifest.functions))
    report.csv_files["functions"] = functions
    report.details.append(functions.styled(dict.fromkeys(functions.columns, "g")))
    for dim in dict.fromkeys(row["dim"] for row in rows):
        report.tables.append(_dimension_table(dim, rows, contests, suite))
    standings.add_standings(report, manifest, contests)
    report.plots += {_plot_name(c.case): _plot(c, rows, suite) for c in contests}.values()
    return report


def _suite_of(manifest: Manifest) -> str:
    """Empty for the paper's functions."""
    suite = manifest.settings.get("suite", "")
    if suite == "bbob":
        return f"BBOB, instance {manifest.settings['instance']}"
    return str(suite).replace("cec", "CEC ")


def _summary_rows(manifest: Manifest, contest: Contest) -> Iterator[Row]:
    for algorithm, costs in contest.costs.items():
        yield {
            **contest.case.labels,
            "algorithm": algorithm,
            "runs": len(costs),
            "mean_seconds": contest.mean_of(algorithm, "seconds"),
            "mean": contest.means[algorithm],
            "best": min(costs),
            "min_seconds": min(run.seconds for run in contest.runs[algorithm]),
            "variance": statistics.variance(costs),
            "std": statistics.std(costs),
            "mean_evaluations": contest.mean_of(algorithm, "evaluations"),
            **printed_beside(manifest, contest.case, algorithm),
        }


def _dimension_table(dim: int, rows: list[Row], contests: list[Contest], suite: str) -> Table:
    own = [contest for contest in contests if contest.case.labels["dim"] == dim]
    title = f"{_PAPERS_TABLE.get(dim, '')}D = {dim}"
    if suite:
        title = f"{suite}, D = {dim}: the error above the optimum, 0 below 1e-8"
    cells = ({k: v for k, v in row.items() if k != "dim"} for row in rows if row["dim"] == dim)
    return side_by_side(Table.of(title, cells).styled(_FORMATS, *trials.verdicts(own)))


def _plot(contest: Contest, rows: list[Row], suite: str) -> Plot:
    name, (dim, function, *_) = _plot_name(contest.case), contest.case.labels.values()
    title, unit = f"{function}, D = {dim}", "error" if suite else "f(x)"
    if settings := list(swept(contest.case)):
        own = [row for row in rows if (row["dim"], row["function"]) == (dim, function)]
        draw = partial(draw_sweep, summary=own, settings=settings, title=title, unit=unit)
        return Plot(name, f"{title}. {trials.SWEEP_CAPTION}", draw)
    caption = (
        f"{suite or 'Figure 1'}, {title}: the median run, in a band from the best run to the worst."
    )
    draw = partial(draw_convergence, curves=contest.curves, title=title, unit=unit)
    return Plot(name, caption, draw)


def _plot_name(case: CaseEntry) -> str:
    function = re.sub(r"[^A-Za-z0-9]+", "_", str(case.labels["function"]))[-80:]
    return f"{'sweep' if swept(case) else 'figure1'}_{function}_d{case.labels['dim']}"
