"""A configuration once it is loaded."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from etvsched.errors import InputError
from etvsched.inputs.loading.table_contents import TableContents
from etvsched.inputs.mistakes import shown
from etvsched.inputs.outages.reader import OutageList
from etvsched.inputs.settings.sweep import Label
from etvsched.model.disturbances import Disturbances
from etvsched.model.instance import Instance
from etvsched.model.outages import StrandedError, without_end
from etvsched.model.previous import Replan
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
    disturbances: Disturbances = field(default_factory=Disturbances)  # only for `simulate`
    warnings: tuple[str, ...] = ()  # those of the sweep's points too
    sweep: tuple["SweepPoint", ...] = ()
    sets_work: bool = False  # iterations or evaluations are given, and replace a suite's budget
    oversize: str | None = None  # why the sweep cannot be run, if that did not stop the loading
    contents: TableContents = field(default=TableContents(), repr=False)  # how the tables were read
    outages: OutageList = field(default=OutageList(), repr=False)  # and where each is written
    replan: Replan | None = field(default=None, repr=False)  # from --previous and --now
    # Loads it again with the tasks of these ids, whose rows `table.skip` left out. None if none is.
    with_skipped: Callable[[frozenset[str]], "Config"] | None = field(
        default=None, repr=False, compare=False
    )
    late_outages: tuple[str, ...] = ()  # mistakes that only a replan overlooks

    def with_seed(self, seed: int) -> "Config":
        """As if `experiment.seed` had this value."""
        experiment = self.settings["experiment"] | {"seed": seed}
        return replace(self, seed=seed, settings=self.settings | {"experiment": experiment})

    @property
    def ids(self) -> tuple[str, ...]:
        return self.subject.ids if self.subject else ()

    @contextmanager
    def locating_stranded(self, plan: str) -> Iterator[None]:
        """Give a `StrandedError` of the block its files and lines. `plan` is what stranded it."""
        try:
            yield
        except StrandedError as error:
            place = self.contents.task_list.places[self.ids.index(error.task_id)]
            causes = without_end(list(map(self.outages.named, error.causes)))
            raise InputError(
                f"{place}: {plan} does not get task {shown(error.task_id)} done before {causes}"
            ) from None


@dataclass(frozen=True)
class SweepPoint:
    values: dict[str, Label]  # by dotted key
    config: Config
