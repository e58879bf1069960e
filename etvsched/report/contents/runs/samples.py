"""The runs of one policy at one point of a sweep, as figures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from etvsched.experiment.statistics.intervals import Estimate, estimate, paired_difference
from etvsched.experiment.store.manifest import CaseEntry
from etvsched.experiment.store.record import Record, RunSummary
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task

MEASURES = "total_time", "total_lateness", "late_tasks", "mean_wait"


@dataclass(frozen=True, eq=False)
class Sample:
    """The finished runs of a policy on a case. `scenario` is as planned."""

    case: CaseEntry
    scenario: Scenario
    policy: str
    records: Sequence[Record]

    @cached_property
    def summaries(self) -> dict[int, RunSummary]:
        """By run."""
        return {record.run: record.summary for record in self.records if record.summary}

    @cached_property
    def values(self) -> dict[str, dict[int, float]]:
        """By measure, and then by run."""
        rows = {
            run: (each.makespan, each.total_tardiness, len(each.late_tasks), each.mean_wait)
            for run, each in self.summaries.items()
        }
        return {name: {run: rows[run][n] for run in rows} for n, name in enumerate(MEASURES)}

    @cached_property
    def means(self) -> dict[str, Estimate]:
        """By measure. None of them can be negative, so no interval goes below 0."""
        found = {name: estimate(list(self.values[name].values())) for name in MEASURES}
        return {name: e._replace(low=e.low and max(e.low, 0.0)) for name, e in found.items()}

    @cached_property
    def risks(self) -> list[tuple[Task, float]]:
        """Each task that has a due time, with the share of runs in which it is late; most first."""
        late = Counter(task for each in self.summaries.values() for task in each.late_tasks)
        tasks = (task for task in self.scenario.tasks if task.due is not None)
        shares = ((task, late[task.id] / len(self.summaries)) for task in tasks)
        return sorted(shares, key=lambda entry: (-entry[1], entry[0].due))

    @property
    def on_time_share(self) -> float:
        """Of the runs, those without a late task."""
        return sum(not each.late_tasks for each in self.summaries.values()) / len(self.summaries)

    def minus(self, other: "Sample", measure: str) -> Estimate | None:
        """The paired difference. None if they have no run in common."""
        return paired_difference(self.values[measure], other.values[measure])


def best_policy(samples: Sequence[Sample], measures: Sequence[str]) -> str:
    """That with the lowest means over all points, by the first measure on which they differ."""

    def rank(policy: str) -> list[float]:
        own = [each for each in samples if each.policy == policy]
        return [-len(own), *(sum(each.means[name].mean for each in own) for name in measures)]

    return min(dict.fromkeys(each.policy for each in samples), key=rank)


def lowest_of(samples: Sequence[Sample], measures: Sequence[str]) -> Sample:
    """The one with the lowest means, by the first measure on which they differ."""
    return min(samples, key=lambda each: [each.means[name].mean for name in measures])
