"""A shift under each policy: when the ETV worked, and how much cargo was waiting."""

from collections.abc import Mapping

import numpy as np

from etvsched.report.figures.style import COLOURS, Figure, add_legend, line_style
from etvsched.terminal.schedule import Schedule

_HOUR = 3600


def draw_timeline(figure: Figure, schedules: Mapping[str, Schedule]) -> None:
    lanes_height = 0.5 + 0.36 * len(schedules)
    figure.set_size_inches(9, lanes_height + 3.6)
    lanes, queue = figure.subplots(2, 1, sharex=True, height_ratios=(lanes_height, 2.8))
    for lane, (policy, schedule) in enumerate(schedules.items()):
        spans = [
            (s.loading_starts / _HOUR, (s.loaded + s.handling) / _HOUR) for s in schedule.steps
        ]
        lanes.broken_barh(spans, (lane - 0.15, 0.5), color=COLOURS[policy], linewidth=0)
        if late := [step.finish / _HOUR for step in schedule.steps if step.lateness > 0]:
            marks = {"marker": "v", "s": 9, "color": "black", "linewidths": 0}
            lanes.scatter(late, [lane - 0.3] * len(late), label="a late task ends", **marks)
        queue.plot(*_waiting(schedule), drawstyle="steps-post", **line_style(policy))
    lanes.set_yticks(range(len(schedules)), list(schedules))
    lanes.set(ylim=(len(schedules) - 0.4, -0.6), ylabel="Carrying a load")
    lanes.grid(axis="y", visible=False)
    queue.set(xlabel="Time (h)", ylabel="Tasks waiting")
    queue.locator_params(axis="y", integer=True)
    add_legend(figure, queue, lanes)


def _waiting(schedule: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """The hours at which the number of released, unloaded tasks changes, and that number."""
    releases = np.sort([step.task.release or 0.0 for step in schedule.steps])
    starts = np.sort([step.loading_starts for step in schedule.steps])
    times = np.unique(np.r_[0.0, releases, starts])
    waiting = np.searchsorted(releases, times, "right") - np.searchsorted(starts, times, "right")
    return times / _HOUR, waiting
