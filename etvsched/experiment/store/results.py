"""An experiment as it is stored: a manifest and trial records."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError

from etvsched.errors import InputError
from etvsched.experiment.store.manifest import FORMAT_VERSION, CaseEntry, Manifest
from etvsched.experiment.store.record import EXACT, FIRST_COME, GIVEN, Record, Trial
from etvsched.experiment.store.trial_line import from_line
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.timer import schedule_of

MANIFEST = "manifest.json"
TRIALS = "trials.jsonl"


@dataclass(frozen=True)
class Results:
    """A manifest and its finished trials, which is all that a report is made from."""

    manifest: Manifest
    records: dict[Trial, Record]
    # Several parts of a report show the same schedule, and a long one is slow to time.
    _schedules: dict[Record, Schedule] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, manifest: Manifest, records: Iterable[Record]) -> "Results":
        """Of two records for one trial, the later counts."""
        return cls(manifest, {record.trial: record for record in records})

    def runs(self, case: CaseEntry, algorithm: str) -> list[Record]:
        """The finished runs that the manifest asks for. The folder may hold more."""
        trials = (Trial(case.key, algorithm, run) for run in range(1, self.manifest.runs + 1))
        return [self.records[trial] for trial in trials if trial in self.records]

    def by_algorithm(self, case: CaseEntry) -> dict[str, list[Record]]:
        runs = {algorithm: self.runs(case, algorithm) for algorithm in self.manifest.algorithms}
        return {algorithm: records for algorithm, records in runs.items() if records}

    def exact(self, case: CaseEntry) -> Record | None:
        return self.records.get(Trial(case.problem, EXACT, 1))

    def given(self, case: CaseEntry) -> Record | None:
        return self.records.get(Trial(case.problem, GIVEN, 1))

    def first_come(self, case: CaseEntry) -> Record | None:
        return self.records.get(Trial(case.problem, FIRST_COME, 1))

    def scenario(self, case: CaseEntry) -> Scenario | None:
        return self.manifest.scenarios.get(case.problem)

    def schedule(self, case: CaseEntry, record: Record) -> Schedule:
        if record not in self._schedules:
            scenario = record.actuals.turned_out(self.manifest.scenarios[case.problem])
            self._schedules[record] = schedule_of(scenario, record.route)
        return self._schedules[record]


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{folder} is not a result folder: {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("tool") != "etvsched":
        raise InputError(f"{path} is damaged or is not etvsched's; move it, or use another folder")
    if (version := content.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version!r}, and this etvsched reads version "
            f"{FORMAT_VERSION}; upgrade etvsched, or use another folder"
        )
    try:
        return Manifest.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        raise InputError(f"{path} is damaged at {key}: {first['msg']}") from None


def read_records(folder: Path) -> list[Record]:
    """The whole records. A torn or damaged line counts as a trial that has not run."""
    records = []
    if (folder / TRIALS).exists():
        with (folder / TRIALS).open("rb") as lines:
            for line in lines:
                with suppress(ValueError):
                    records.append(from_line(line))
    return records
