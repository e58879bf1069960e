"""The report of `run`: the paper's Tables 5–10 and Figure 2."""

from collections.abc import Iterator
from functools import partial

from etvsched.experiment.statistics import samples as statistics
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.results import Results
from etvsched.report.contents import routes, trials
from etvsched.report.contents.printed import printed_beside, side_by_side
from etvsched.report.contents.trials import CaseRuns
from etvsched.report.contents.wording import amount, bound_name, cost_name, cycle_caveats, describe
from etvsched.report.document import Plot, Report
from etvsched.report.figures.boxes import draw_boxes
from etvsched.report.figures.convergence import draw_convergence
from etvsched.report.figures.sweep import draw_sweep
from etvsched.report.table import Row, Table
from etvsched.wording import above

_MAX_RUNS_SHOWN = 50
_COLUMNS = "runs", "min", "max", "mean", "std", "mean_iteration", "mean_seconds"
_FORMATS = {"mean_iteration": ".0f", "mean_evaluations": ",.0f"}


def files(manifest: Manifest) -> list[str]:
    return [*trials.FILES, *routes.files(manifest), "figure2.png", "convergence.png", "sweep.png"]


def build(results: Results) -> Report | None:
    if not (groups := trials.runs_by_case(results)):
        return None
    rows = [row for group in groups for row in _summary_rows(results, group)]
    labels = list(groups[0].case.labels)
    report = Report(f"{results.manifest.name}: the algorithms compared")
    report.caveats += cycle_caveats(results)
    for row in rows:
        if row["gap_percent"] is not None:
            report.gaps[f"the mean of {_name(row, labels)}"] = row["gap_percent"]
    trials.add_trials(report, results, groups, rows)
    (_add_sweep if labels else _add_single)(report, results, groups, rows)
    routes.add_routes(report, results, groups)
    if not labels:
        report.details.append(_runs_table(groups[0]))

    best = min(rows, key=lambda row: row["mean"])
    finding = f"{_name(best, labels)} has the lowest mean, {amount(results, best['mean'])}"
    case = next(c.case for c in groups if c.case.labels.items() <= best.items())
    if exact := results.exact(case):
        bound = f"{bound_name(exact)} of {amount(results, exact.proof.lower_bound)}"
        finding += f", {above(best['gap_percent'], f'the {bound}', '.3f')}"
    report.findings.append(f"{finding}.")
    return report


def _summary_rows(results: Results, group: CaseRuns) -> Iterator[Row]:
    exact = results.exact(group.case)
    for algorithm, mean in group.means.items():
        yield {
            **group.case.labels,
            "algorithm": algorithm,
            **group.summary(algorithm, _COLUMNS),
            "gap_percent": exact and statistics.gap_percent(mean, exact.proof.lower_bound),
            "mean_evaluations": group.mean_of(algorithm, "evaluations"),
            "lower_bound": exact and exact.proof.lower_bound,
            "bound_is_optimum": exact and exact.proof.optimal,
            **printed_beside(results.manifest, group.case, algorithm),
        }


def _add_single(report: Report, results: Results, groups: list[CaseRuns], rows: list[Row]) -> None:
    (group,), unit = groups, cost_name(results)
    exact = results.exact(group.case)
    bound = (bound_name(exact), exact.proof.lower_bound) if exact else None
    bound_row = [{"algorithm": bound[0], "min": bound[1]}] if bound else []
    table = Table.of(f"Table 10: {unit}", [*rows, *bound_row])
    report.tables.append(_display_table(table, groups, "lower_bound", "bound_is_optimum"))
    gaps = {row["algorithm"]: row["gap_percent"] for row in rows if exact}
    draw = partial(draw_boxes, results=group.costs, gaps=gaps, unit=unit, bound=bound)
    report.plots.append(Plot("figure2", trials.BOXES_CAPTION, draw))
    draw = partial(draw_convergence, curves=group.curves, title="", unit=unit, bound=bound)
    report.plots.append(Plot("convergence", f"Convergence: the {trials.BAND_CAPTION}", draw))


def _add_sweep(report: Report, results: Results, groups: list[CaseRuns], rows: list[Row]) -> None:
    unit, settings = cost_name(results), list(groups[0].case.labels)
    table = Table.of(f"Table 10 at each point of the sweep: {unit}", rows)
    report.tables.append(_display_table(table, groups, "bound_is_optimum"))
    draw = partial(draw_sweep, summary=rows, settings=settings, title="", unit=unit)
    report.plots.append(Plot("sweep", trials.SWEEP_CAPTION, draw))


def _display_table(table: Table, groups: list[CaseRuns], *left_out: str) -> Table:
    shown = table.select(name for name in table.columns if name not in left_out)
    return side_by_side(shown.styled(_FORMATS, *trials.verdicts(groups)))


def _runs_table(group: CaseRuns) -> Table:
    rows: dict[int, Row] = {}
    for algorithm, runs in group.runs.items():
        for run in runs:
            row = rows.setdefault(run.run, {"run": run.run})
            row[algorithm] = run.result
            row[f"{algorithm}_iteration"] = run.search.convergence_iteration
    title = "Tables 6a–9a: each run's result and convergence iteration"
    table = Table.of(title, (rows[run] for run in sorted(rows)))
    return table.head(_MAX_RUNS_SHOWN, "trials.csv")


def _name(row: Row, labels: list[str]) -> str:
    point = describe({label: row[label] for label in labels})
    return f"{row['algorithm']} at {point}" if point else str(row["algorithm"])
