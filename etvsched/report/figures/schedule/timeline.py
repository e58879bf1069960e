"""A shift under one schedule or several: when the ETVs worked, and how much cargo was waiting."""

from collections.abc import Mapping, Sequence

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.proof import Overload
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.report.figures import style
from etvsched.report.figures.schedule.time_axis import label_time, mark_replanning, round_interval
from etvsched.report.figures.style import (
    BEGUN_COLOUR,
    ETV_COLOURS,
    LATE_COLOUR,
    OUT_OF_SERVICE,
    Axes,
    Figure,
)
from etvsched.report.schedule.clock import Clock, duration

_MAX_TASKS, _MAX_INTERVALS = 750, 200


def draw_timeline(
    figure: Figure,
    scenario: Scenario,
    schedules: Mapping[str, Schedule],
    overloads: Sequence[Overload] = (),
) -> None:
    """A Gantt chart with a lane for each policy, above the number of waiting tasks."""
    lanes, queue = _panels(figure, list(schedules))
    end, size = max(s.makespan for s in schedules.values()), len(scenario.starts)
    for lane, (policy, schedule) in enumerate(schedules.items()):
        line = style.line_style(policy)
        for strip in range(size):
            top = lane - 0.15 + 0.5 * strip / size
            _draw_etv(lanes, schedule, strip + 1, top, 0.46 / size, line["color"])
        _mark_late(lanes, schedule.steps, lane)
        waiting = _waiting(schedule, end, _interval(scenario, end))
        queue.plot(*waiting, drawstyle="steps-post", **line)
    _finish(figure, scenario, end, overloads)


def draw_backlog(
    figure: Figure, scenario: Scenario, schedule: Schedule, overloads: Sequence[Overload] = ()
) -> None:
    """A Gantt chart with a lane for each ETV, above the number of waiting and overdue tasks."""
    etvs, end = range(1, len(scenario.starts) + 1), schedule.makespan
    lanes, queue = _panels(figure, [f"ETV {etv}" for etv in etvs])
    for lane, etv in enumerate(etvs):
        steps = [step for step in schedule.steps if step.etv == etv]
        _draw_etv(lanes, schedule, etv, lane - 0.15, 0.5, ETV_COLOURS[lane])
        _mark_late(lanes, steps, lane)
    interval, area = _interval(scenario, end), {"step": "post", "linewidth": 0}
    queue.fill_between(*_waiting(schedule, end, interval), color="#9aa7b5", label="waiting", **area)
    if late := [step for step in schedule.steps if step.tardiness]:
        overdue = queue_length([(s.finish - s.tardiness, s.finish) for s in late], end, interval)
        queue.fill_between(*overdue, color=LATE_COLOUR, label="overdue", **area)
    for axes in lanes, queue:
        mark_replanning(axes, schedule.route.now)
    _finish(figure, scenario, end, overloads)


def _panels(figure: Figure, names: list[str]) -> tuple[Axes, Axes]:
    lanes_height = 0.5 + 0.36 * len(names)
    figure.set_size_inches(9, lanes_height + 3.6)
    lanes, queue = figure.subplots(2, 1, sharex=True, height_ratios=(lanes_height, 2.8))
    lanes.set_yticks(range(len(names)), list(map(style.short_label, names)))
    lanes.set_ylim(len(names) - 0.4, -0.6)
    lanes.set_title("Carrying a load", loc="left", size=9)
    lanes.grid(axis="y", visible=False)
    return lanes, queue


def _finish(figure: Figure, scenario: Scenario, end: float, overloads: Sequence[Overload]) -> None:
    lanes, queue = figure.axes
    for overload in overloads:
        shade = {"color": "#fbe9c9", "zorder": 0, "label": "more work than the ETVs can do"}
        queue.axvspan(overload.begin, overload.end, **shade)
    interval = _interval(scenario, end)
    peak = f", the most in each {duration(interval)}" if interval else ""
    queue.set_ylabel(f"Tasks waiting{peak}")
    queue.set_ylim(bottom=0)
    queue.locator_params(axis="y", integer=True)
    begin = max(min(task.release or 0.0 for task in scenario.tasks), 0.0)
    label_time(queue, Clock.of(scenario.rules), begin, end)
    style.add_legend(figure, queue, lanes)


def _draw_etv(
    axes: Axes, schedule: Schedule, etv: int, top: float, height: float, colour: str
) -> None:
    steps = [step for step in schedule.steps if step.etv == etv]
    begun = [(step.load_start, step.finish) for step in steps if step.begun]
    planned = [(step.load_start, step.finish) for step in steps if not step.begun]
    out = [(each.begin, each.end) for each in schedule.route.parkings if each.etv == etv]
    draw_bars(axes, begun, top, height, color=BEGUN_COLOUR, label="begun before replanning")
    draw_bars(axes, planned, top, height, color=colour)
    out = [(begin, min(end, schedule.makespan)) for begin, end in out]
    draw_bars(axes, out, top, height, label="out of service", **OUT_OF_SERVICE)


def draw_bars(
    axes: Axes, periods: Sequence[tuple[float, float]], top: float, height: float, **look: object
) -> None:
    """A Gantt chart's bars for periods in order. As one shape, they draw far faster."""
    if periods:
        edge, look = np.tile([top + height, top], len(periods)), {"linewidth": 0, **look}
        axes.fill_between(np.ravel(periods), top, edge, step="post", snap=False, **look)


def _mark_late(axes: Axes, steps: Sequence[Step], lane: int) -> None:
    if late := [step.finish for step in steps if step.tardiness]:
        marks = {"marker": "v", "s": 9, "color": "black", "linewidths": 0}
        axes.scatter(late, [lane - 0.3] * len(late), label="a late task ends", **marks)


def _interval(scenario: Scenario, end: float) -> int | None:
    """The seconds over which a long queue plot shows only its peak; None to show every change."""
    return round_interval(end, _MAX_INTERVALS) if len(scenario.tasks) > _MAX_TASKS else None


def _waiting(schedule: Schedule, end: float, interval: int | None) -> tuple[Floats, Floats]:
    stays = [(step.task.release or 0.0, step.load_start) for step in schedule.steps]
    return queue_length(stays, end, interval)


def queue_length(
    stays: Sequence[tuple[float, float]], end: float, interval: int | None
) -> tuple[Floats, Floats]:
    """A step function of how many (arrival, departure) `stays` overlap: its times and values.

    With an `interval` in seconds, a value is the peak within each such interval.
    """
    arrivals, departures = np.sort(np.array(stays).T)
    edges = np.r_[np.arange(0, end, interval), end] if interval else np.empty(0)
    times = np.unique(np.clip(np.r_[0.0, arrivals, departures, edges], 0, end))
    present = np.searchsorted(arrivals, times, "right") - np.searchsorted(
        departures, times, "right"
    )
    if not interval:
        return times, present.astype(float)
    return edges, np.maximum.reduceat(present.astype(float), np.searchsorted(times, edges))
