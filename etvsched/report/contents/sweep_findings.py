"""The findings of a sweep: how the results change from each value to the next, in words."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any

from etvsched.model.layout import Terminal
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.report.contents.simulate import HINDSIGHT
from etvsched.report.contents.wording import describe, objective_settings
from etvsched.report.schedule.clock import duration
from etvsched.report.table import Row, as_text
from etvsched.wording import count, listed, some

FLEET_SIZE = "fleet.size"
GATE_PLACES = "terminal.gate_places"

_ORDINALS = dict(enumerate(("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"), 2))
NAMES = {
    "late_tasks": "the late tasks",
    "total_lateness": "the lateness",
    "mean_wait": "the mean wait",
    "waiting_for_gates": "the time lost at gates",
    "total_time": "the total time",
}
_MAX_STEPS, _MAX_GATES = 12, 5
_NEGLIGIBLE = 0.005  # a change that rounds to 0%


def measures_of(scenarios: Collection[Scenario]) -> list[str]:
    """The summary's columns that mean something for these tasks, the most important first."""
    tasks = [task for scenario in scenarios for task in scenario.tasks]
    has_dues = any(task.due is not None for task in tasks)
    return [
        *["late_tasks", "total_lateness", "least_slack"] * has_dues,
        *["mean_wait"] * any(task.release is not None for task in tasks),
        *["waiting_for_gates"] * any(each.restricted_gates for each in scenarios),
        *["total_time"] * bool(tasks),
    ]


def compare(
    rows: list[Row],
    settings: list[str],
    measures: list[str],
    terminals: Mapping[str, Terminal] | None = None,
) -> list[str]:
    """Sentences on each step of the fleet's size, or else of the last swept setting.

    `terminals` has each point's, by the description of its settings.
    """
    findings = []
    if "policy" in rows[0]:
        policy = _best_policy(rows)
        rows = [row for row in rows if row["policy"] == policy]
        findings.append(f"{policy} is the best policy over the sweep. Under it:")
    axis = FLEET_SIZE if FLEET_SIZE in settings else settings[-1]
    series: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        series[describe({name: row[name] for name in settings if name != axis})].append(row)

    def subject(before: Row, after: Row) -> str:
        if terminals and axis.startswith(GATE_PLACES):
            old, new = (
                terminals[describe({n: row[n] for n in settings})] for row in (before, after)
            )
            if words := _more_places(old, new):
                return words
        return step_name(axis, before[axis], after[axis])

    steps = []
    for others, points in series.items():
        if axis == FLEET_SIZE:
            points.sort(key=lambda row: row[FLEET_SIZE])
        texts = [f"{subject(*pair)} {_effect(*pair, axis, measures)}" for pair in pairwise(points)]
        if axis == FLEET_SIZE and "late_tasks" in measures:
            texts.append(_smallest_sufficient_fleet(points))
        steps += [f"At {others}, {text[0].lower()}{text[1:]}" if others else text for text in texts]
    if measures and len(steps) <= _MAX_STEPS:
        findings += steps
    if (
        terminals
        and axis.startswith(GATE_PLACES)
        and not any(t.clearing_times for t in terminals.values())
    ):
        findings.append("Places matter only at a gate that has a terminal.clearing_time.")
    elif "late_tasks" in measures and (defining := objective_settings(settings)):
        findings.append(
            f"The objective is another measure at each {listed(defining)}, so choose by the late "
            "tasks and the slack."
        )
    elif axis != FLEET_SIZE or len(series) > 1 or not steps:
        best = min(rows, key=lambda row: row["objective"])
        at = describe({name: best[name] for name in settings})
        tied = len(rows) > 1 and all(math.isclose(r["objective"], best["objective"]) for r in rows)
        where = "the same throughout" if tied else f"lowest at {at}"
        findings.append(
            f"The objective is {where}: {best['objective']:.1f}{' s' * bool(measures)}."
        )
    return findings


def _best_policy(rows: Sequence[Row]) -> str:
    objectives = defaultdict(list)
    for row in rows:
        if row["policy"] != HINDSIGHT:
            objectives[str(row["policy"])].append(row["objective"])
    return min(objectives, key=lambda name: (-len(objectives[name]), math.fsum(objectives[name])))


def step_name(axis: str, old: Any, new: Any) -> str:
    """The step of a setting from one value to the next, as the subject of a sentence."""
    if axis == FLEET_SIZE:
        return _more("ETV", old, new)
    if axis == "model.safety_margin":
        return f"Taking the safety margin {_durations(old, new)}"
    return f"Taking {axis} from {_value_text(old)} to {_value_text(new)}"


def _more(noun: str, old: int, new: int) -> str:
    if new == old + 1 and new in _ORDINALS:
        return f"A{'n' * (new == 8)} {_ORDINALS[new]} {noun}"
    return f"Going from {old} to {count(new, noun)}"


def _more_places(old: Terminal, new: Terminal) -> str | None:
    """Such as "A second place at each exit". None unless the gates that change do so alike."""
    every = new.entrances | new.exits
    places = {gate: (old.gate_places.get(gate, 1), new.gate_places.get(gate, 1)) for gate in every}
    changed = [gate for gate in new.clearing_times or every if len(set(places[gate])) > 1]
    if len(steps := {places[gate] for gate in changed}) != 1:
        return None
    ((before, after),) = steps
    groups = {"each exit": new.exits, "each entrance": new.entrances, "each gate": every}
    for name, gates in groups.items():  # of which some may have had that many already
        if gates.keys() >= set(changed) and all(places[gate][1] == after for gate in gates):
            return f"{_more('place', before, after)} at {name}"
    where = listed(changed) if len(changed) <= _MAX_GATES else some(changed, _MAX_GATES)
    return f"{_more('place', before, after)} at {where}"


def _effect(before: Row, after: Row, axis: str, measures: list[str]) -> str:
    changed = [name for name in measures if name in NAMES and _differ(before[name], after[name])]
    clauses = [
        f"{verb} {listed([_change(name, before[name], after[name]) for name in names])}"
        for verb, names in (
            ("cuts", [name for name in changed if after[name] < before[name]]),
            ("raises", [name for name in changed if after[name] > before[name]]),
        )
        if names
    ]
    effect, slack = ", but ".join(clauses), _slack_change(before, after)
    caveat = "" if objective_settings([axis]) else _gap_caveat(before, after)
    if effect and slack:
        return f"{effect}. It {slack}.{caveat}"
    return f"{effect or slack or 'changes next to nothing'}.{caveat}"


def _differ(old: float, new: float) -> bool:
    return not math.isclose(old, new, rel_tol=_NEGLIGIBLE, abs_tol=0.05)


def _slack_change(before: Row, after: Row) -> str:
    """Only where no task is late: otherwise the lateness says more."""
    old, new = before.get("least_slack"), after.get("least_slack")
    if old is None or new is None or min(old, new) < -TIE_SECONDS or not _differ(old, new):
        return ""
    ends = _durations(max(old, 0.0), max(new, 0.0))
    return f"{'widens' if new > old else 'narrows'} the least slack {ends}"


def _durations(old: float, new: float) -> str:
    ends = duration(old) if old else "0", duration(new) if new else "0"
    if ends[0] == ends[1]:
        ends = f"{old:.1f} s", f"{new:.1f} s"
    return f"from {ends[0]} to {ends[1]}"


def _change(name: str, old: float, new: float) -> str:
    if name == "late_tasks":
        return f"{NAMES[name]} from {old:,} to {new:,}"
    share = 100 * abs(new - old) / old if old else math.inf
    return f"{NAMES[name]} {_durations(old, new)}" + f" (by {share:.0f}%)" * (share < 99.5)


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
