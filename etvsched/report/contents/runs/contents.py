"""The tables, files and plots of repeated runs, for one point or for the points of a sweep."""

from collections.abc import Sequence
from functools import partial

from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.record import PLAN, plan_of
from etvsched.experiment.store.results import Results
from etvsched.model.task import Task
from etvsched.report.contents.runs import findings
from etvsched.report.contents.runs.samples import MEASURES, Sample, best_policy, lowest_of
from etvsched.report.contents.schedules import schedule_file_names, schedule_files
from etvsched.report.contents.simulate import suffix_of
from etvsched.report.contents.sweep import point_suffixes
from etvsched.report.contents.sweep_findings import measures_of
from etvsched.report.contents.wording import cycle_caveats, describe
from etvsched.report.document import Plot, Replay, Report
from etvsched.report.figures.schedule.risk import draw_risk
from etvsched.report.figures.schedule.sweep import draw_schedule_sweep
from etvsched.report.figures.schedule.timeline import draw_timeline
from etvsched.report.schedule.clock import Clock
from etvsched.report.table import Figures, Row, Table
from etvsched.wording import count, listed, some

_TABLES = "trials", "summary", "risk", "differences"
_DIFFERENCE_COLUMNS = "policy", "against", "measure", "difference", "low", "high", "runs", "chance"
_MAX_AT_RISK = 15
_FEW_RUNS = 10
_NOTE = (
    "Means over the runs, ± half their 95% interval. On time are the runs with no late task. "
    "A store waits from its true arrival. Schedules and the replay show run 1."
)


def files(manifest: Manifest) -> list[str]:
    suffixes = [suffix_of(p) + at for at in _suffixes(manifest) for p in manifest.algorithms]
    schedules = [name for suffix in suffixes for name in schedule_file_names(manifest, suffix)]
    plots = ["risk.png", "sweep.png" if manifest.cases[0].labels else "timeline.png"]
    return [*(f"{name}.csv" for name in _TABLES), *plots, *schedules]


def build(results: Results) -> Report | None:
    manifest = results.manifest
    samples = [
        Sample(case, manifest.scenarios[case.problem], policy, records)
        for case in manifest.cases
        for policy, records in results.by_algorithm(case).items()
    ]
    if not samples:
        return None
    settings = list(manifest.cases[0].labels)
    measures = [name for name in measures_of(manifest.scenarios.values()) if name in MEASURES]
    best = best_policy(samples, measures)
    subject = f"a sweep of {listed(settings)}" if settings else "dispatch policies"
    report = Report(f"{manifest.name}: {subject}, over {count(manifest.runs, 'run')}")
    report.caveats = [*cycle_caveats(results), *_caveats(manifest, samples)]
    report.csv_files = _files(samples, best, settings)
    report.data = {name: table.rows for name, table in report.csv_files.items()}
    report.data |= {"runs": manifest.runs} | ({"sweep": settings} if settings else {})
    report.tables.append(_means(samples, measures))
    _add_first_runs(report, results, sorted(samples, key=lambda each: each.policy != best))
    if settings:
        _add_sweep(report, samples, best, measures)
    else:
        plan = results.records.get(plan_of(samples[0].case.problem))
        on_paper = results.schedule(samples[0].case, plan) if plan else None
        report.findings += findings.of_policies(samples, best, measures, on_paper)
        _add_risk(report, samples, best, measures[0])
        if schedules := {replay.name: replay.schedule for replay in report.replays}:
            draw = partial(draw_timeline, scenario=report.replays[0].scenario, schedules=schedules)
            caption = "Run 1: when each ETV carries a load, and how many released tasks wait."
            report.plots.append(Plot("timeline", caption, draw))
    return report


def _suffixes(manifest: Manifest) -> list[str]:
    return [f"_{name}" for name in point_suffixes(manifest)] if manifest.cases[0].labels else [""]


def _files(samples: Sequence[Sample], best: str, settings: Sequence[str]) -> dict[str, Table]:
    trials, summary, risk = [], [], []
    for sample in samples:
        key: Row = {**sample.case.labels, "policy": sample.policy}
        trials += [
            key | {"run": run} | {name: sample.values[name][run] for name in MEASURES}
            for run in sample.summaries
        ]
        row = key | {"runs": len(sample.summaries)}
        for name, (mean, low, high, _) in sample.means.items():
            row |= {name: mean, f"{name}_low": low, f"{name}_high": high}
        summary.append(row | {"on_time_share": sample.on_time_share})
        risk += [key | {"id": task.id, "late_share": share} for task, share in sample.risks]
    pairs = [(pair, pair.before.policy) for pair in findings.policy_pairs(samples, best)]
    if settings:
        axis = findings.axis_of(settings)
        steps = findings.step_pairs(samples, axis)
        pairs += [(pair, describe({axis: pair.before.case.labels[axis]})) for pair in steps]
    differences = [
        [*after.case.labels.values(), after.policy, against, name, *change, change.could_be_zero]
        for (before, after), against in pairs
        for name in MEASURES
        if (change := after.minus(before, name))
    ]
    return {
        "trials": Table.of("Trials", trials),
        "summary": Table.of("Summary", summary),
        "risk": Table.of("Risk", risk, [*settings, "policy", "id", "late_share"]),
        "differences": Table("Differences", [*settings, *_DIFFERENCE_COLUMNS], differences),
    }


def _means(samples: Sequence[Sample], measures: Sequence[str]) -> Table:
    rows = []
    for sample in samples:
        row: Row = {**sample.case.labels, "policy": sample.policy}
        for name in measures:
            mean, _, high, _ = sample.means[name]
            digits = 1 if name in ("late_tasks", "mean_wait") else 0
            spread = "" if high is None else f" ± {high - mean:.{digits}f}"
            row[name] = Figures(f"{mean:.{digits}f}{spread}")
        if "late_tasks" in measures:
            row["on_time_percent"] = 100 * sample.on_time_share
        rows.append(row)
    return Table.of("Policies (s)", rows).styled({"on_time_percent": ".1f"}, _NOTE)


def _add_first_runs(report: Report, results: Results, samples: Sequence[Sample]) -> None:
    """The files and the replay of run 1, as it really turned out."""
    suffixes = dict(zip(map(id, results.manifest.cases), _suffixes(results.manifest), strict=True))
    for sample in samples:
        case, record = sample.case, sample.records[0]
        if record.run == 1:
            suffix = suffix_of(sample.policy) + suffixes[id(case)]
            report.csv_files |= schedule_files(results, case, record, suffix)
            name = f"{sample.policy} {describe(case.labels)}".strip()
            scenario = record.actuals.turned_out(sample.scenario)
            report.replays.append(Replay(name, scenario, results.schedule(case, record)))


def _add_sweep(report: Report, samples: Sequence[Sample], best: str, measures: list[str]) -> None:
    settings, rows = list(samples[0].case.labels), report.csv_files["summary"].rows
    report.findings += findings.of_sweep(samples, best, measures)
    draw = partial(draw_schedule_sweep, rows=rows, settings=settings, measures=measures)
    caption = f"How the means change with {listed(settings)}, with their 95% intervals."
    report.plots.append(Plot("sweep", caption, draw))
    lowest = lowest_of(samples, measures)
    _add_risk(
        report, [each for each in samples if each.case is lowest.case], lowest.policy, measures[0]
    )


def _add_risk(report: Report, samples: Sequence[Sample], best: str, measure: str) -> None:
    """The plot and the table of the tasks most at risk, for the samples of one point."""
    shares = {each.policy: {task.id: share for task, share in each.risks} for each in samples}
    clock, labels = Clock.of(samples[0].scenario.rules), samples[0].case.labels

    def risk(task: Task) -> tuple[float, float]:
        """First under the policies that a planner would use."""
        leading = (shares[policy][task.id] for policy in (best, PLAN) if policy in shares)
        return max(leading, default=0.0), sum(own[task.id] for own in shares.values())

    ranked = sorted((task for task, _ in samples[0].risks), key=risk, reverse=True)
    tasks = [task for task in ranked[:_MAX_AT_RISK] if any(risk(task))]
    at = f" at {describe(labels)}" if labels else ""
    rows: list[Row] = [
        {"task": task.id, "due_at": clock.moment(task.due or 0.0)}
        | {policy: 100 * own[task.id] for policy, own in shares.items()}
        for task in tasks
    ]
    if rows:
        table = Table.of(f"Most at risk{at} (% of runs late)", rows)
        report.details.append(table.styled(".1f", "risk.csv has every task with a due time."))
    values = {each.policy: list(each.values[measure].values()) for each in samples}
    caption = f"How the runs spread{at}" + ", and the tasks that are most often late" * bool(rows)
    draw = partial(draw_risk, measure=measure, values=values, at_risk=rows)
    report.plots.append(Plot("risk", f"{caption}.", draw))


def _caveats(manifest: Manifest, samples: Sequence[Sample]) -> list[str]:
    caveats, done = [], sum(len(each.summaries) for each in samples)
    if done < (total := len(manifest.cases) * len(manifest.algorithms) * manifest.runs):
        caveats.append(
            f"Only {done:,} of {total:,} runs have finished. The same command takes up the rest."
        )
    spreads = any(
        each.means[name].low != each.means[name].high for each in samples for name in MEASURES
    )
    if "disturbances" not in manifest.settings and not spreads:
        policies = some(manifest.algorithms)
        caveats.append(f"No `disturbances` are set, so all runs of {policies} are alike.")
    elif manifest.runs < _FEW_RUNS:
        caveats.append(
            f"{count(manifest.runs, 'run')} may miss what is rare, such as a breakdown at a peak. "
            "More --runs add to those that are stored."
        )
    return caveats
