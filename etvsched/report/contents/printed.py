"""The paper's values beside those of a run that has the paper's settings."""

import hashlib
from collections.abc import Mapping
from dataclasses import astuple
from functools import reduce
from typing import Any

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.model.scenario import Scenario
from etvsched.paper import printed, settings
from etvsched.report.table import Row, Table

_SUFFIX = "_printed"
_NOTE = "Printed: by Wang et al. (2023), for these settings. etvsched reproduce compares in full."
_CHANGES_TO_FUNCTIONS = "shift", "rotate", "bounds", "suite"


def printed_beside(manifest: Manifest, case: CaseEntry, algorithm: str) -> Row:
    """The paper's values as `<column>_printed`, if the case has the paper's settings."""
    wanted = settings.PSO if algorithm == "pso" else settings.COLONY
    if any(_setting(manifest, case, key) != value for key, value in wanted.items()):
        return {}
    if _setting(manifest, case, "solver.seconds"):
        return {}
    values: Mapping[str, float] = {}
    if scenario := manifest.scenarios.get(case.problem):
        values = printed.scheduling_results().get(algorithm, {}) if _is_papers(scenario) else {}
    elif not any(map(manifest.settings.get, _CHANGES_TO_FUNCTIONS)):
        key: Any = case.labels.get("dim"), case.labels.get("function"), algorithm
        cell = printed.function_results().get(key)
        values = {name: cell[name] for name in ("mean", "best")} if cell else {}
    return {name + _SUFFIX: value for name, value in values.items()}


def side_by_side(table: Table) -> Table:
    """Move each `_printed` column next to ours, give it the same format, and add a note."""
    rows = table.rows
    ours = [name for name in table.columns if not name.endswith(_SUFFIX)]
    paired = [name for name in ours if any(row.get(name + _SUFFIX) is not None for row in rows)]
    columns = [each for name in ours for each in [name, name + _SUFFIX][: 1 + (name in paired)]]
    formats = {name + _SUFFIX: table.formats.get(name, "g") for name in paired}
    notes = [*table.notes, *[_NOTE] * bool(paired)]
    return table.select(columns).styled({**table.formats, **formats}, *notes)


def digest_of(scenario: Scenario) -> str:
    """A hash of the terminal, ETV and tasks, rounded so that the choice of units cannot matter."""
    terminal, vehicle = scenario.terminal, scenario.vehicle
    sizes = terminal.slot_width, terminal.slot_height, vehicle.handling_time
    measures = [*sizes, *astuple(vehicle.horizontal), *astuple(vehicle.vertical)]
    places = [vehicle.start, *terminal.entrances.values(), *terminal.exits.values()]
    tasks = sorted(f"{task.direction} {task.slot}" for task in scenario.tasks)
    text = " ".join([*(f"{each:.6g}" for each in measures), *map(str, places), *tasks])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _is_papers(scenario: Scenario) -> bool:
    return (
        all(getattr(scenario.rules, name) == value for name, value in settings.MODEL.items())
        and not (scenario.fleet or scenario.stock)
        and not any(t.gates or t.after or t.release or t.due is not None for t in scenario.tasks)
        and digest_of(scenario) == settings.SCENARIO_DIGEST
    )


def _setting(manifest: Manifest, case: CaseEntry, key: str) -> object:
    if key in case.labels:  # swept
        return case.labels[key]
    return reduce(lambda section, name: section.get(name, {}), key.split("."), manifest.settings)
