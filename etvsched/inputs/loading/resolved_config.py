"""A configuration once it is loaded."""

from dataclasses import dataclass, field
from typing import Any

from etvsched.inputs.loading.table_contents import TableContents
from etvsched.inputs.settings.sweep import Label
from etvsched.model.instance import Instance
from etvsched.model.scenario import Scenario
from etvsched.swarm_settings import SwarmSettings


@dataclass(frozen=True)
class Config:
    """What to solve and how: a configuration with all its layers applied and checked."""

    name: str
    subject: Scenario | Instance | None  # None for the function benchmark
    solver: SwarmSettings
    algorithms: tuple[str, ...]
    runs: int
    seed: int
    settings: dict[str, Any]  # resolved, JSON-ready, in SI units, without the tasks
    warnings: tuple[str, ...] = ()  # those of the sweep's points too
    sweep: tuple["SweepPoint", ...] = ()
    sets_work: bool = False  # iterations or evaluations are given, and replace a suite's budget
    oversize: str | None = None  # why the sweep cannot be run, if that did not stop the loading
    contents: TableContents = field(default=TableContents(), repr=False)  # how the tables were read

    @property
    def ids(self) -> tuple[str, ...]:
        return self.subject.ids if self.subject else ()


@dataclass(frozen=True)
class SweepPoint:
    values: dict[str, Label]  # by dotted key
    config: Config
