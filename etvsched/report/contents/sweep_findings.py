"""The findings of a sweep: how the results change from each value to the next, in words."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from etvsched.model.scenario import Scenario
from etvsched.report.contents.simulate import HINDSIGHT
from etvsched.report.contents.wording import describe
from etvsched.report.schedule.clock import duration
from etvsched.report.table import Row, as_text
from etvsched.wording import count, listed

FLEET_SIZE = "fleet.size"

_ORDINALS = dict(enumerate(("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"), 2))
_NAMES = {
    "late_tasks": "the late tasks",
    "total_lateness": "the lateness",
    "mean_wait": "the mean wait",
    "total_time": "the total time",
}
_MAX_STEPS = 12
_NEGLIGIBLE = 0.005  # a change that rounds to 0%


def measures_of(scenarios: Iterable[Scenario]) -> list[str]:
    """The summary's columns that mean something for these tasks, the most important first."""
    tasks = [task for scenario in scenarios for task in scenario.tasks]
    return [
        *["late_tasks", "total_lateness"] * any(task.due is not None for task in tasks),
        *["mean_wait"] * any(task.release is not None for task in tasks),
        *["total_time"] * bool(tasks),
    ]


def compare(rows: list[Row], settings: list[str], measures: list[str]) -> list[str]:
    """Sentences on each step of the fleet's size, or else of the last swept setting."""
    findings = []
    if "policy" in rows[0]:
        policy = _best_policy(rows)
        rows = [row for row in rows if row["policy"] == policy]
        findings.append(f"{policy} is the best policy over the sweep. Under it:")
    axis = FLEET_SIZE if FLEET_SIZE in settings else settings[-1]
    series: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        series[describe({name: row[name] for name in settings if name != axis})].append(row)

    steps = []
    for others, points in series.items():
        if axis == FLEET_SIZE:
            points.sort(key=lambda row: row[FLEET_SIZE])
        texts = [_step(before, after, axis, measures) for before, after in pairwise(points)]
        if axis == FLEET_SIZE and "late_tasks" in measures:
            texts.append(_smallest_sufficient_fleet(points))
        steps += [f"At {others}, {text[0].lower()}{text[1:]}" if others else text for text in texts]
    if measures and len(steps) <= _MAX_STEPS:
        findings += steps
    if axis != FLEET_SIZE or len(series) > 1 or not steps:
        best = min(rows, key=lambda row: row["objective"])
        at = describe({name: best[name] for name in settings})
        findings.append(
            f"The objective is lowest at {at}: {best['objective']:.1f}{' s' * bool(measures)}."
        )
    return findings


def _best_policy(rows: Sequence[Row]) -> str:
    objectives = defaultdict(list)
    for row in rows:
        if row["policy"] != HINDSIGHT:
            objectives[str(row["policy"])].append(row["objective"])
    return min(objectives, key=lambda name: (-len(objectives[name]), math.fsum(objectives[name])))


def _step(before: Row, after: Row, axis: str, measures: list[str]) -> str:
    old, new = before[axis], after[axis]
    if axis != FLEET_SIZE:
        subject = f"Taking {axis} from {_value_text(old)} to {_value_text(new)}"
    elif new == old + 1:
        subject = f"A{'n' * (new == 8)} {_ORDINALS[new]} ETV"
    else:
        subject = f"Going from {old} to {new} ETVs"
    changed = [
        name
        for name in measures
        if not math.isclose(before[name], after[name], rel_tol=_NEGLIGIBLE, abs_tol=0.05)
    ]
    clauses = [
        f"{verb} {listed([_change(name, before[name], after[name]) for name in names])}"
        for verb, names in (
            ("cuts", [name for name in changed if after[name] < before[name]]),
            ("raises", [name for name in changed if after[name] > before[name]]),
        )
        if names
    ]
    effect = ", but ".join(clauses) or "changes next to nothing"
    return f"{subject} {effect}.{_gap_caveat(before, after)}"


def _change(name: str, old: float, new: float) -> str:
    if name == "late_tasks":
        return f"{_NAMES[name]} from {old:,} to {new:,}"
    ends = duration(old) if old else "0", duration(new) if new else "0"
    if ends[0] == ends[1]:
        ends = f"{old:.1f} s", f"{new:.1f} s"
    share = 100 * abs(new - old) / old if old else math.inf
    return f"{_NAMES[name]} from {ends[0]} to {ends[1]}" + f" (by {share:.0f}%)" * (share < 99.5)


def _gap_caveat(before: Row, after: Row) -> str:
    """A caveat if the worse point's lower bound is below the better point's objective."""
    better, worse = sorted((before, after), key=lambda row: row["objective"])
    if worse.get("lower_bound", math.inf) >= better["objective"] * (1 - _NEGLIGIBLE):
        return ""
    return " The gaps leave open which has the better optimum."


def _smallest_sufficient_fleet(points: list[Row]) -> str:
    for row in points:
        if not row["late_tasks"]:
            return f"Of the sizes tried, {row[FLEET_SIZE]} is the smallest with no late task."
    last = points[-1]
    return (
        f"Even with {count(last[FLEET_SIZE], 'ETV')}, "
        f"{count(last['late_tasks'], 'task')} {'is' if last['late_tasks'] == 1 else 'are'} late."
    )


def _value_text(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else as_text(value) or "null"
