"""The report of `solve --sweep` and `simulate --sweep`: the values of a setting, side by side."""

import re
from collections.abc import Iterable
from functools import partial
from typing import Any

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.results import Results
from etvsched.report.contents import simulate, solve
from etvsched.report.contents.sweep_findings import compare, measures_of
from etvsched.report.contents.wording import cycle_caveats, describe, objective_settings
from etvsched.report.document import Plot, Report
from etvsched.report.figures.schedule.sweep import draw_schedule_sweep
from etvsched.report.table import Row, Table, as_text
from etvsched.wording import listed, some

_CONTENTS = {"solve": solve, "simulate": simulate}
_NOT_PER_POINT = "summary", "gates"  # files that the sweep replaces or leaves out
_MAX_SUFFIX_LENGTH = 40
_SOLVE_COLUMNS = (
    *("total_time", "total_lateness", "late_tasks", "mean_wait", "objective"),
    *("lower_bound", "gap_percent", "status", "solve_seconds"),
)
_AFTER_SCHEDULE = "least_slack", "waiting_for_gates"  # columns, as the released ones come first
_FORMATS = dict.fromkeys(
    ("total_time", "total_lateness", "mean_wait", "objective", "lower_bound", *_AFTER_SCHEDULE),
    ".1f",
)


def files(manifest: Manifest) -> list[str]:
    names = ["summary.csv", "sweep.png"]
    for case, suffix in zip(manifest.cases, point_suffixes(manifest), strict=True):
        own = _CONTENTS[manifest.command].files(_single_case(manifest, case))
        tables = [name.removesuffix(".csv") for name in own if name.endswith(".csv")]
        names += [f"{name}_{suffix}.csv" for name in tables if name not in _NOT_PER_POINT]
    return names


def build(results: Results) -> Report | None:
    """Build each point's own report, and gather their summaries, schedules and replays."""
    manifest, rows, points_data, unfinished = results.manifest, [], [], []
    settings = list(manifest.cases[0].labels)
    report = Report(f"{manifest.name}: a sweep of {listed(settings)}")
    measures = measures_of(manifest.scenarios.values())
    for case, suffix in zip(manifest.cases, point_suffixes(manifest), strict=True):
        alone = Results(_single_case(manifest, case), results.records)
        point, at = _CONTENTS[manifest.command].build(alone), describe(case.labels)
        if point is None or alone.by_algorithm(case).keys() != set(manifest.algorithms):
            unfinished.append(at)
        if point is None:
            continue
        tables = {
            name: table for name, table in point.csv_files.items() if name not in _NOT_PER_POINT
        }
        report.csv_files |= {f"{name}_{suffix}": table for name, table in tables.items()}
        report.gaps |= {f"{name} at {at}": gap for name, gap in point.gaps.items()}
        report.replays += [r._replace(name=f"{r.name} {at}".strip()) for r in point.replays]
        rows += [case.labels | row for row in _rows(point.data, suffix, measures)]
        points_data.append(case.labels | point.data)
    if not rows:
        return None

    summary = Table.of("Summary" + " (s)" * bool(manifest.scenarios), rows)
    report.csv_files["summary"] = summary
    report.tables.append(_display_table(summary, settings, measures))
    report.data = {"sweep": settings, "summary": summary.rows, "points": points_data}
    unused = f"Here, {manifest.command} makes no use of {listed(settings)}."
    scenarios = {describe(case.labels): results.scenario(case) for case in manifest.cases}
    terminals = {at: scenario.terminal for at, scenario in scenarios.items() if scenario}
    findings = compare(rows, settings, measures, terminals)
    report.findings = [unused] if _has_no_effect(manifest) else findings
    report.caveats = cycle_caveats(results)
    if unfinished:
        points = some(unfinished, 5, "; ")
        report.caveats.append(f"Not finished: {points}. The same command takes them up.")
    if measures:
        draw = partial(draw_schedule_sweep, rows=rows, settings=settings, measures=measures)
        report.plots.append(Plot("sweep", f"How the results change with {listed(settings)}.", draw))
    return report


def _single_case(manifest: Manifest, case: CaseEntry) -> Manifest:
    scenario = manifest.scenarios.get(case.problem)
    scenarios = {case.problem: scenario} if scenario else {}
    return manifest.model_copy(update={"cases": [case], "scenarios": scenarios})


def point_suffixes(manifest: Manifest) -> list[str]:
    """The points' values, where they make distinct file names; else the points' numbers."""
    values = ("_".join(as_text(v) or "null" for v in c.labels.values()) for c in manifest.cases)
    names = [re.sub(r"[^a-z0-9._-]+", "-", text.lower()).strip("-.") for text in values]
    if len(set(names)) == len(names) and all(0 < len(name) <= _MAX_SUFFIX_LENGTH for name in names):
        return names
    return [f"point{number}" for number in range(1, len(names) + 1)]


def _rows(data: dict[str, Any], suffix: str, measures: list[str]) -> list[Row]:
    def row_of(source: Row, columns: Iterable[str], file: str) -> Row:
        row = {name: source.get(name) for name in columns if name not in _AFTER_SCHEDULE}
        row |= {"schedule": f"schedule{file}_{suffix}.csv", "least_slack": source["least_slack"]}
        if "waiting_for_gates" in measures:  # other points may have no rule for gates
            row["waiting_for_gates"] = source.get("waiting_for_gates", 0.0)
        return row

    if "summary" in data:
        return [row_of(row, row, simulate.suffix_of(row["policy"])) for row in data["summary"]]
    return [row_of(data, _SOLVE_COLUMNS, "") | {"late_tasks": len(data["late_tasks"])}]


def _display_table(summary: Table, settings: list[str], measures: list[str]) -> Table:
    """The summary without the columns that have no meaning for these tasks."""
    costs = ["objective"] * ("late_tasks" in measures or not measures)
    wanted = [*settings, "policy", *measures, *costs, "lower_bound", "gap_percent", "status"]
    shown = summary.select(name for name in wanted if name in summary.columns)
    notes = ["summary.csv names the file of each row's schedule."]
    if "mean_wait" in measures and "status" in summary.columns:
        notes.append("Waiting only breaks ties in the search, so optimal proves nothing about it.")
    if costs and (defining := objective_settings(settings)):
        notes.append(f"Objectives and bounds compare only at the same {listed(defining)}.")
    return shown.styled(_FORMATS, *notes)


def _has_no_effect(manifest: Manifest) -> bool:
    """Whether all swept values give the same case."""
    inputs = {case.problem if manifest.command == "solve" else case.key for case in manifest.cases}
    return len(inputs) == 1 < len(manifest.cases)
