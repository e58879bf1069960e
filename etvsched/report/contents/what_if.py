"""The report of `solve --sweep` and `simulate --sweep`: the values of a setting, side by side."""

import re
from functools import partial
from typing import Any

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.results import Results
from etvsched.report.contents import answer, simulate
from etvsched.report.contents.gains import compare, measures_of
from etvsched.report.contents.wording import cycle_caveats, describe
from etvsched.report.document import Plot, Report
from etvsched.report.figures.what_if import draw_what_if
from etvsched.report.table import Row, Table, as_text
from etvsched.wording import listed, some

_CONTENTS = {"solve": answer, "simulate": simulate}
_SHARED = "summary", "gates"  # a point's files that the sweep replaces or leaves out
_LONGEST_SUFFIX = 40
_SOLVED = (
    *("total_time", "total_lateness", "late_tasks", "mean_wait", "objective"),
    *("lower_bound", "gap_percent", "status", "solve_seconds"),
)
_FORMATS = dict.fromkeys(
    ("total_time", "total_lateness", "mean_wait", "objective", "lower_bound"), ".1f"
)


def files(manifest: Manifest) -> list[str]:
    names = ["summary.csv", "sweep.png"]
    for case, suffix in zip(manifest.cases, _suffixes(manifest), strict=True):
        own = _CONTENTS[manifest.command].files(_alone(manifest, case))
        tables = [name.removesuffix(".csv") for name in own if name.endswith(".csv")]
        names += [f"{name}_{suffix}.csv" for name in tables if name not in _SHARED]
    return names


def build(results: Results) -> Report | None:
    """Each point is reported as if alone, and gives its figures and its schedules."""
    manifest, rows, answers, unfinished = results.manifest, [], [], []
    settings = list(manifest.cases[0].labels)
    report = Report(f"{manifest.name}: a sweep of {listed(settings)}")
    for case, suffix in zip(manifest.cases, _suffixes(manifest), strict=True):
        alone = Results(_alone(manifest, case), results.records)
        point, at = _CONTENTS[manifest.command].build(alone), describe(case.labels)
        if point is None or alone.by_algorithm(case).keys() != set(manifest.algorithms):
            unfinished.append(at)
        if point is None:
            continue
        tables = {name: table for name, table in point.csv_files.items() if name not in _SHARED}
        report.csv_files |= {f"{name}_{suffix}": table for name, table in tables.items()}
        report.gaps |= {f"{name} at {at}": gap for name, gap in point.gaps.items()}
        report.replays += [r._replace(name=f"{r.name} {at}".strip()) for r in point.replays]
        rows += [case.labels | row for row in _rows(point.data, suffix)]
        answers.append(case.labels | point.data)
    if not rows:
        return None

    summary = Table.of("Summary" + " (s)" * bool(manifest.scenarios), rows)
    measures = measures_of(manifest.scenarios.values())
    report.csv_files["summary"] = summary
    report.tables.append(_for_people(summary, settings, measures))
    report.data = {"sweep": settings, "summary": summary.rows, "points": answers}
    idle = f"Here, {manifest.command} makes no use of {listed(settings)}."
    report.findings = [idle] if _is_idle(manifest) else compare(rows, settings, measures)
    report.caveats = cycle_caveats(results)
    if unfinished:
        points = some(unfinished, 5, "; ")
        report.caveats.append(f"Not finished: {points}. The same command takes them up.")
    if measures:
        draw = partial(draw_what_if, rows=rows, settings=settings, measures=measures)
        report.plots.append(Plot("sweep", f"How the results change with {listed(settings)}.", draw))
    return report


def _alone(manifest: Manifest, case: CaseEntry) -> Manifest:
    scenario = manifest.scenarios.get(case.problem)
    scenarios = {case.problem: scenario} if scenario else {}
    return manifest.model_copy(update={"cases": [case], "scenarios": scenarios})


def _suffixes(manifest: Manifest) -> list[str]:
    """The points' values, where they make distinct file names; else the points' numbers."""
    values = ("_".join(as_text(v) or "null" for v in c.labels.values()) for c in manifest.cases)
    names = [re.sub(r"[^a-z0-9._-]+", "-", text.lower()).strip("-.") for text in values]
    if len(set(names)) == len(names) and all(0 < len(name) <= _LONGEST_SUFFIX for name in names):
        return names
    return [f"point{number}" for number in range(1, len(names) + 1)]


def _rows(data: dict[str, Any], suffix: str) -> list[Row]:
    if "summary" in data:
        return [
            row | {"schedule": f"schedule{simulate.suffix_of(row['policy'])}_{suffix}.csv"}
            for row in data["summary"]
        ]
    row = {name: data.get(name) for name in _SOLVED}
    return [row | {"late_tasks": len(data["late_tasks"]), "schedule": f"schedule_{suffix}.csv"}]


def _for_people(summary: Table, settings: list[str], measures: list[str]) -> Table:
    """Without the columns that these tasks give no meaning."""
    costs = ["objective"] * ("late_tasks" in measures or not measures)
    wanted = {*settings, "policy", *measures, *costs, "lower_bound", "gap_percent", "status"}
    shown = Table.of(summary.title, summary.rows, [c for c in summary.columns if c in wanted])
    return shown.styled(_FORMATS, "summary.csv names the file of each row's schedule.")


def _is_idle(manifest: Manifest) -> bool:
    """Whether the values all make the same case."""
    inputs = {case.problem if manifest.command == "solve" else case.key for case in manifest.cases}
    return len(inputs) == 1 < len(manifest.cases)
