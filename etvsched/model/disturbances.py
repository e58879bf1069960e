"""What may go wrong in a simulated shift, and what did in one run of it. Times are in seconds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from etvsched.model.outages import Parking
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task


class Breakdowns(NamedTuple):
    """The means of two exponential times."""

    every: float  # from second 0, or from an ETV's last repair, to its next failure
    repair: float


@dataclass(frozen=True)
class Disturbances:
    """The `disturbances` section of a configuration (docs/dispatch.md). False if all are 0."""

    handling: float = 0.0  # the coefficient of variation of each loading and unloading
    arrival_delay: float = 0.0  # the mean delay of a store
    breakdowns: Breakdowns | None = None

    def __bool__(self) -> bool:
        return bool(self.handling or self.arrival_delay or self.breakdowns)


@dataclass(frozen=True)
class Actuals:
    """What really happened in one run. A sequence is empty where all went as planned."""

    releases: Sequence[float | None] = ()  # of each task, in the scenario's order
    handling_times: Sequence[tuple[float, float]] = ()  # of each task's loading and unloading
    breakdowns: Sequence[Parking] = ()
    outage_begins: Sequence[float] = ()  # of the ETVs' outages, which a breakdown may delay

    def turned_out(self, planned: Scenario) -> Scenario:
        """The scenario as it really was."""
        if self == Actuals():
            return planned
        tasks = planned.tasks
        if self.releases or self.handling_times:
            tasks = tuple(map(self._task, range(len(tasks)), tasks))
        return self.with_breakdowns(replace(planned, tasks=tasks))

    def with_breakdowns(self, scenario: Scenario) -> Scenario:
        """The rest of `turned_out`, for a scenario whose tasks have their real times."""
        if not self.breakdowns:
            return scenario
        begins = zip(scenario.outages.etvs, self.outage_begins, strict=True)
        etvs = tuple(outage._replace(begin=begin) for outage, begin in begins)
        outages = replace(scenario.outages, etvs=etvs, breakdowns=tuple(self.breakdowns))
        return replace(scenario, outages=outages)

    def _task(self, index: int, task: Task) -> Task:
        fields = dict(vars(task))  # `replace` takes twice as long, and this is done in every run
        if self.releases:
            fields["release"] = self.releases[index]
        if self.handling_times:
            fields["handling_time"], fields["unloading_time"] = self.handling_times[index]
        return Task(**fields)
