"""Release and due times that are legal, but more often a mistake in the settings than meant."""

from collections.abc import Iterator

from etvsched.model.scenario import Scenario
from etvsched.report.schedule.clock import DAY, HOUR, duration

_LONG_PAUSE = 12 * HOUR


def task_times(scenario: Scenario) -> list[float]:
    """All release and due times, in order."""
    return sorted(t for task in scenario.tasks for t in (task.release, task.due) if t is not None)


def odd_times(scenario: Scenario) -> Iterator[str]:
    """A sentence on each oddity, with the setting to look at."""
    times = task_times(scenario)
    if times and times[0] > _LONG_PAUSE:
        yield f"Nothing is due or released for {duration(times[0])}; check model.start_time."
    releases = [task.release for task in scenario.tasks if task.release is not None]
    if scenario.rules.start_time and len(releases) > 1 and not any(releases):
        yield "Every release lies at or before the start; check model.start_time."
    if times and times[-1] - times[0] > 30 * DAY:
        yield "The times span over 30 days; if one is a placeholder, list it under table.empty."
