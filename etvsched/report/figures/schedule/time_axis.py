"""A horizontal axis of seconds from the start, labelled as a planner reads time."""

import math

from etvsched.report.figures.style import Axes
from etvsched.report.schedule.clock import DAY, HOUR, MINUTE, Clock

_STEPS = [
    *(n * MINUTE for n in (1, 2, 5, 10, 15, 30)),
    *(n * HOUR for n in (1, 2, 3, 6, 12)),
    *(n * DAY for n in (1, 2, 7, 14, 28, 91, 364)),
]
_MAX_TICKS = 10
_LONGEST_IN_SECONDS = 3 * HOUR


def label_time(axes: Axes, clock: Clock, begin: float, end: float) -> None:
    """Label the x axis from second `begin` to `end`: in seconds, hours or clock times."""
    margin = (end - begin) / 100 or 1.0
    axes.set_xlim(begin - margin, end + margin)
    step = round_interval(end - begin, _MAX_TICKS)
    in_seconds = not clock.start_time and end <= _LONGEST_IN_SECONDS
    if in_seconds or not step or end - begin < 2 * MINUTE or not clock.at(end):
        axes.set_xlabel("Time (s)")
        return
    offset = clock.after_midnight
    numbers = range(math.ceil((begin + offset) / step), math.floor((end + offset) / step) + 1)
    ticks = [number * step - offset for number in numbers]
    moments = list(filter(None, map(clock.at, ticks)))
    if not clock.start_time:
        labels = [f"{tick // HOUR:.0f}:{tick % HOUR // MINUTE:02.0f}" for tick in ticks]
        axes.set_xticks(ticks, labels)
        axes.set_xlabel("Time from the start (h:min)")
        return
    days = [f"{m:%a} {m.date()}" if clock.has_date else f"day {m.toordinal()}" for m in moments]
    labels = [f"{moment:%H:%M}" for moment in moments]
    if step >= DAY:
        labels = [day.replace(" ", "\n") if clock.has_date else day for day in days]
    elif clock.has_date or end + offset >= DAY:
        news = [f"\n{day}" * (day != last) for day, last in zip(days, ["", *days], strict=False)]
        labels = [label + new for label, new in zip(labels, news, strict=True)]
    else:
        axes.set_xlabel("Time of day")
    axes.set_xticks(ticks, labels)


def mark_replanning(axes: Axes, now: float | None) -> None:
    """A vertical line at the moment of replanning, if there was one."""
    if now is not None:
        axes.axvline(now, color="black", linewidth=1, linestyle=":", label="replanned")


def round_interval(length: float, most: int) -> int | None:
    """The shortest round number of seconds that cuts `length` into at most so many parts."""
    return next((step for step in _STEPS if length <= step * most), None)
