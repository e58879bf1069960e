"""A horizontal axis of seconds from the start, labelled as a planner reads time."""

import math

from etvsched.report.clock import DAY, HOUR, MINUTE, Clock
from etvsched.report.figures.style import Axes

_STEPS = [
    *(n * MINUTE for n in (1, 2, 5, 10, 15, 30)),
    *(n * HOUR for n in (1, 2, 3, 6, 12)),
    *(n * DAY for n in (1, 2, 7, 14, 28, 91, 364)),
]
_MOST_TICKS = 10
_LONGEST_IN_SECONDS = 3 * HOUR


def label_time(axes: Axes, clock: Clock, begin: float, end: float) -> None:
    margin = (end - begin) / 100 or 1.0
    axes.set_xlim(begin - margin, end + margin)
    step = next((step for step in _STEPS if end - begin <= step * _MOST_TICKS), None)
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
    names_days = clock.has_date or end + offset >= DAY
    labels = [
        f"{moment:%H:%M}" + f"\n{day}" * (names_days and day != before)
        for moment, day, before in zip(moments, days, ["", *days], strict=False)
    ]
    axes.set_xticks(ticks, labels)
    if not names_days:
        axes.set_xlabel("Time of day")
