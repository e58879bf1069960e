"""manifest.json: what a result folder holds, with all that a report needs besides the trials."""

import os
import platform
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, PlainSerializer, PlainValidator

from etvsched.experiment.store.stored_scenario import dump_scenario, load_scenario
from etvsched.model.previous import PlannedTask
from etvsched.model.scenario import Scenario
from etvsched.version import __version__

FORMAT_VERSION = 1

Command = Literal["run", "bench", "solve", "score", "simulate", "reproduce", "tune"]
Label = str | int | float | bool | None
ScenarioEntry = Annotated[Scenario, PlainValidator(load_scenario), PlainSerializer(dump_scenario)]


class CaseEntry(BaseModel):
    """One problem under one choice of settings."""

    key: str
    labels: dict[str, Label]  # dim, function and swept settings
    problem: str  # the key of its exact record, and of its scenario if it has one
    evaluations: int | None = None  # its budget, if it has one


class FunctionEntry(BaseModel):
    """A benchmark function, with its bounds and its minimum if that is known."""

    function: str
    expression: str
    low: float
    high: float
    minimum: float | None


class CandidateEntry(BaseModel):
    """One choice of settings that a tuning tried, with its mean results."""

    settings: dict[str, Label]  # by dotted key within `solver`
    case: str  # the key of its trials
    search_mean: float
    final_mean: float | None = None  # only of a finalist


class TuningEntry(BaseModel):
    """A finished tuning. Its first candidate has the default settings."""

    candidates: list[CandidateEntry]
    winner: int  # an index of `candidates`
    search_runs: int
    final_runs: int


def installed_packages() -> dict[str, str]:
    from importlib import metadata

    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "scipy", "ortools")}
    return {"etvsched": __version__, "python": platform.python_version(), **libraries}


def _machine() -> dict[str, Any]:
    return {"system": platform.system(), "processor": platform.machine(), "cores": os.cpu_count()}


class Manifest(BaseModel):
    """The content of manifest.json. Its field names are the stored format."""

    tool: Literal["etvsched"] = "etvsched"
    format_version: int = FORMAT_VERSION
    command: Command
    name: str
    fingerprint: str  # of the inputs, the settings and the solver code
    settings: dict[str, Any]
    algorithms: list[str]
    # The digest of a user's, the library version of a rival, a hash of the source of `plan`'s plan
    algorithm_code: dict[str, str] = {}
    runs: int
    warnings: list[str] = []  # about the input
    notes: list[str] = []  # what the input left out on purpose
    packages: dict[str, str] = {}  # filled in by the folder, since looking them up is slow
    machine: dict[str, Any] = Field(default_factory=_machine)
    started_fresh: bool = False  # then no earlier trial is taken back from previous/
    files: list[str] = []  # those that etvsched wrote, and so may replace or move
    cases: list[CaseEntry]
    functions: list[FunctionEntry] = []
    scenarios: dict[str, ScenarioEntry] = {}
    previous: list[PlannedTask] | None = None  # the plan that `solve` replanned, a list for a task
    tuning: TuningEntry | None = None

    @property
    def repeats_shifts(self) -> bool:
        """Whether it simulates runs that are compared with one another, and not with hindsight."""
        return self.command == "simulate" and (self.runs > 1 or "disturbances" in self.settings)

    def continues(self, earlier: "Manifest") -> bool:
        """Whether this is the same experiment, perhaps with more cases, algorithms or runs."""
        keys = {case.key for case in self.cases}
        same = self.fingerprint == earlier.fingerprint and all(
            earlier.algorithm_code.get(name, code) == code
            for name, code in self.algorithm_code.items()
        )
        return same and all(case.key in keys for case in earlier.cases)
