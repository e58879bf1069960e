"""The report of `run`: the paper's Tables 5–10 and Figure 2."""

from collections.abc import Iterator
from functools import partial

from etvsched.experiment.statistics import samples as statistics
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.results import Results
from etvsched.report.contents import routes, trials
from etvsched.report.contents.printed import printed_beside, side_by_side
from etvsched.report.contents.trials import Contest
from etvsched.report.contents.wording import amount, bound_name, cost_name, cycle_caveats, describe
from etvsched.report.document import Plot, Report
from etvsched.report.figures.boxes import draw_boxes
from etvsched.report.figures.convergence import draw_convergence
from etvsched.report.figures.sweep import draw_sweep
from etvsched.report.table import Row, Table
from etvsched.wording import above

_MOST_RUNS_SHOWN = 50
_FORMATS = {"mean_iteration": ".0f", "mean_evaluations": ",.0f"}


def files(manifest: Manifest) -> list[str]:
    return [*trials.FILES, *routes.files(manifest), "figure2.png", "convergence.png", "sweep.png"]


def build(results: Results) -> Report | None:
    if not (contests := trials.contests_of(results)):
        return None
    rows = [row for contest in contests for row in _summary_rows(results, contest)]
    labels = list(contests[0].case.labels)
    report = Report(f"{results.manifest.name}: the algorithms compared")
    report.caveats += cycle_caveats(results)
    for row in rows:
        if row["gap_percent"] is not None:
            report.gaps[f"the mean of {_name(row, labels)}"] = row["gap_percent"]
    trials.add_trials(report, results, contests, Table.of("Summary", rows))
    (_add_sweep if labels else _add_single)(report, results, contests, rows)
    routes.add_routes(report, results, contests)
    if not labels:
        report.details.append(_runs_table(contests[0]))

    best = min(rows, key=lambda row: row["mean"])
    finding = f"{_name(best, labels)} has the lowest mean, {amount(results, best['mean'])}"
    case = next(c.case for c in contests if c.case.labels.items() <= best.items())
    if exact := results.exact(case):
        bound = f"{bound_name(exact)} of {amount(results, exact.proof.lower_bound)}"
        finding += f", {above(best['gap_percent'], f'the {bound}', '.3f')}"
    report.findings.append(f"{finding}.")
    return report


def _summary_rows(results: Results, contest: Contest) -> Iterator[Row]:
    exact = results.exact(contest.case)
    for algorithm, costs in contest.costs.items():
        mean = contest.means[algorithm]
        yield {
            **contest.case.labels,
            "algorithm": algorithm,
            "runs": len(costs),
            "min": min(costs),
            "max": max(costs),
            "mean": mean,
            "std": statistics.std(costs),
            "mean_iteration": contest.mean_of(algorithm, "convergence_iteration"),
            "mean_seconds": contest.mean_of(algorithm, "seconds"),
            "gap_percent": exact and statistics.gap_percent(mean, exact.proof.lower_bound),
            "mean_evaluations": contest.mean_of(algorithm, "evaluations"),
            "lower_bound": exact and exact.proof.lower_bound,
            "bound_is_optimum": exact and exact.proof.optimal,
            **printed_beside(results.manifest, contest.case, algorithm),
        }


def _add_single(report: Report, results: Results, contests: list[Contest], rows: list[Row]) -> None:
    (contest,), unit = contests, cost_name(results)
    exact = results.exact(contest.case)
    bound = (bound_name(exact), exact.proof.lower_bound) if exact else None
    bound_row = [{"algorithm": bound[0], "min": bound[1]}] if bound else []
    table = Table.of(f"Table 10: {unit}", [*rows, *bound_row])
    report.tables.append(_for_people(table, contests, "lower_bound", "bound_is_optimum"))
    gaps = {row["algorithm"]: row["gap_percent"] for row in rows if exact}
    report.plots += [
        Plot(
            "figure2",
            "Figure 2: each run's result. A box holds the middle half, with a line at the median.",
            partial(draw_boxes, results=contest.costs, gaps=gaps, unit=unit, bound=bound),
        ),
        Plot(
            "convergence",
            "Convergence: the median run, in a band from the best run to the worst.",
            partial(draw_convergence, curves=contest.curves, title="", unit=unit, bound=bound),
        ),
    ]


def _add_sweep(report: Report, results: Results, contests: list[Contest], rows: list[Row]) -> None:
    unit, settings = cost_name(results), list(contests[0].case.labels)
    table = Table.of(f"Table 10 at each point of the sweep: {unit}", rows)
    report.tables.append(_for_people(table, contests, "bound_is_optimum"))
    draw = partial(draw_sweep, summary=rows, settings=settings, title="", unit=unit)
    report.plots.append(Plot("sweep", trials.SWEEP_CAPTION, draw))


def _for_people(table: Table, contests: list[Contest], *left_out: str) -> Table:
    shown = Table.of(table.title, table.rows, [c for c in table.columns if c not in left_out])
    return side_by_side(shown.styled(_FORMATS, *trials.verdicts(contests)))


def _runs_table(contest: Contest) -> Table:
    rows: dict[int, Row] = {}
    for algorithm, runs in contest.runs.items():
        for run in runs:
            row = rows.setdefault(run.run, {"run": run.run})
            row |= {
                algorithm: run.result,
                f"{algorithm}_iteration": run.search.convergence_iteration,
            }
    title = "Tables 6a–9a: each run's result and convergence iteration"
    table = Table.of(title, (rows[run] for run in sorted(rows)))
    return table.head(_MOST_RUNS_SHOWN, "trials.csv")


def _name(row: Row, labels: list[str]) -> str:
    point = describe({label: row[label] for label in labels})
    return f"{row['algorithm']} at {point}" if point else str(row["algorithm"])
