"""The report of `tune`: the winner beside the defaults, and every candidate."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from etvsched.experiment.statistics import samples as statistics
from etvsched.experiment.store.manifest import Manifest, TuningEntry
from etvsched.experiment.store.results import Results
from etvsched.report.contents.fairness import too_few_runs
from etvsched.report.contents.trials import CaseRuns, trial_rows
from etvsched.report.contents.wording import amount, bound_name, cost_name, cycle_caveats, describe
from etvsched.report.document import Plot, Report
from etvsched.report.figures.boxes import draw_boxes
from etvsched.report.table import Table
from etvsched.wording import above, count

TUNED_FILE = "tuned.yaml"

_DEFAULT, _TUNED = "default", "tuned"
_COLUMNS = "runs", "min", "max", "mean", "std", "mean_seconds"


def files(manifest: Manifest) -> list[str]:
    """The files that this report may write."""
    return [TUNED_FILE, "summary.csv", "trials.csv", "candidates.csv", "tuning.png"]


def build(results: Results) -> Report | None:
    """The report, or None until the tuning has ended."""
    manifest, tuning = results.manifest, results.manifest.tuning
    if tuning is None:
        return None
    (algorithm,), (case,) = manifest.algorithms, manifest.cases
    chosen = {_DEFAULT: tuning.candidates[0], _TUNED: tuning.candidates[tuning.winner]}
    cases = {name: case.model_copy(update={"key": each.case}) for name, each in chosen.items()}
    runs = CaseRuns(case, {name: results.runs(cases[name], algorithm) for name in chosen})
    if not (exact := results.exact(case)) or not all(runs.runs.values()):
        return None
    bound = bound_name(exact), exact.proof.lower_bound
    gaps = {name: statistics.gap_percent(mean, bound[1]) for name, mean in runs.means.items()}
    rows = [
        {"algorithm": algorithm, "settings": name, **_in_full(each.settings)}
        | {**runs.summary(name, _COLUMNS), "gap_percent": gaps[name]}
        for name, each in chosen.items()
    ]
    trials = [{"settings": name, **row} for name in chosen for row in _trials(runs, name)]
    title = f"On {count(manifest.runs, 'seed')} that the tuning never saw: {cost_name(results)}"
    summary, candidates = Table.of(title, rows), _candidates(tuning)
    (test,) = runs.comparisons

    report = Report(f"{manifest.name}: {algorithm} tuned at {case.evaluations:,} evaluations")
    report.findings += [
        f"Tuned, {algorithm} has a mean of {amount(results, runs.means[_TUNED])}, "
        f"{above(gaps[_TUNED], f'the {bound[0]}', '.3f')}. With the default settings it is "
        f"{above(gaps[_DEFAULT], 'it', '.3f')}.",
        _verdict(tuning, test),
    ]
    report.caveats += [
        *cycle_caveats(results),
        *too_few_runs(manifest.runs, len(chosen), "choices of settings"),
        "The settings fit these tasks at this budget. Label them as tuned in any comparison.",
    ]
    shown = ["settings", *_in_full(chosen[_TUNED].settings), "min", "mean", "max", "gap_percent"]
    report.tables.append(summary.select(shown))
    report.details.append(candidates)
    draw = partial(draw_boxes, results=runs.costs, gaps=gaps, unit=cost_name(results), bound=bound)
    report.plots.append(Plot("tuning", f"Each run of {algorithm} on those seeds.", draw))
    report.csv_files = {
        "summary": summary,
        "trials": Table.of("Trials", trials),
        "candidates": candidates,
    }
    report.data = {
        "algorithm": algorithm,
        "evaluations": case.evaluations,
        "settings": _in_full(chosen[_TUNED].settings),
        "summary": rows,
        "p_value": test.p_value,
        "trials": [{key: row[key] for key in row if key != "route"} for row in trials],
        "candidates": candidates.rows,
    }
    report.gaps[f"the mean of the tuned {algorithm}"] = gaps[_TUNED]
    return report


def _verdict(tuning: TuningEntry, test: statistics.Comparison) -> str:
    if tuning.winner == 0:
        return "No candidate beat the default settings, so they stay."
    winner = f"The winner is {describe(_in_full(tuning.candidates[tuning.winner].settings))}."
    verdict = {
        _TUNED: "It is significantly better than the defaults",
        _DEFAULT: "It is significantly worse than the defaults, so keep those",
        "": "Its difference from the defaults is not significant",
    }[test.better]
    return f"{winner} {verdict} (Mann–Whitney, p = {test.p_value:.2g})."


def _candidates(tuning: TuningEntry) -> Table:
    rows = [
        {"candidate": number, **_in_full(each.settings)}
        | {"search_mean": each.search_mean, "final_mean": each.final_mean}
        for number, each in enumerate(tuning.candidates)
    ]
    winner = tuning.winner
    rows.sort(key=lambda row: (row["candidate"] != winner, row["search_mean"]))
    note = (
        f"Candidate 0 has the default settings. Each ran on {tuning.search_runs} seeds, and the "
        f"best in a final on {tuning.final_runs} more, whose winner comes first."
    )
    return replace(
        Table.of("Candidates", rows), notes=[note], full_file="candidates.csv", max_console_rows=10
    )


def _trials(runs: CaseRuns, name: str) -> list[dict[str, object]]:
    return list(trial_rows([CaseRuns(runs.case, {name: runs.runs[name]})]))


def _in_full(settings: Mapping[str, object]) -> dict[str, object]:
    return {f"solver.{key}": value for key, value in settings.items()}
