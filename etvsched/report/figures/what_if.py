"""How lateness, waiting and the total time move over the points of a sweep."""

import math
from collections.abc import Sequence

from etvsched.report.figures.style import Axes, Figure, add_legend, line_style, short
from etvsched.report.table import Row

_TITLES = {
    "late_tasks": "Late tasks",
    "total_lateness": "Total lateness (s)",
    "mean_wait": "Mean wait (s)",
    "total_time": "Total time (s)",
}
_MOST_TICKS = 12
_MOST_LABELLED = 8
_BAR, _BOUND = "#0072b2", "#d55e00"


def draw_what_if(
    figure: Figure, rows: Sequence[Row], settings: Sequence[str], measures: Sequence[str]
) -> None:
    """A panel for each measure: bars for `solve`, and a line for each policy of `simulate`."""
    points = list(dict.fromkeys(tuple(row[name] for name in settings) for row in rows))
    place_of = {point: place for place, point in enumerate(points)}
    places = [place_of[tuple(row[name] for name in settings)] for row in rows]
    columns = 2 if len(measures) == 4 else len(measures)
    figure.set_size_inches(max(6, 4 * columns), 0.6 + 3.2 * len(measures) // columns)
    panels = figure.subplots(len(measures) // columns, columns, squeeze=False).flatten()

    ticks = range(0, len(points), math.ceil(len(points) / _MOST_TICKS))
    labels = [", ".join(map(_label, points[tick])) for tick in ticks]
    slant = {"rotation": 30, "ha": "right"} if len("".join(labels)) > 30 else {}
    for axes, measure in zip(panels, measures, strict=True):
        if "policy" in rows[0]:
            _draw_policies(axes, rows, places, measure)
        else:
            bounded = measure == "total_time" and "late_tasks" not in measures
            _draw_bars(axes, rows, measure, bounded)
        axes.set_xticks(ticks, labels, **slant)
        axes.set(xlabel=", ".join(map(short, settings)), ylabel=_TITLES[measure])
        axes.set_ylim(0, 1.15 * max(row[measure] for row in rows) or 1)
        axes.grid(visible=False, axis="x")
        if measure == "late_tasks":
            axes.locator_params(axis="y", integer=True)
    if any(axes.get_legend_handles_labels()[0] for axes in panels):
        add_legend(figure, *panels)


def _draw_bars(axes: Axes, rows: Sequence[Row], measure: str, bounded: bool) -> None:
    """The lower bound is on the objective, which is the total time only without deadlines."""
    places, values = range(len(rows)), [row[measure] for row in rows]
    bars = axes.bar(places, values, 0.6, color=_BAR, zorder=2)
    if len(rows) <= _MOST_LABELLED:
        digits = 0 if measure == "late_tasks" or max(values) >= 100 else 1
        axes.bar_label(bars, [f"{value:,.{digits}f}" for value in values], padding=3)
    if bounded:
        ends = [place - 0.36 for place in places], [place + 0.36 for place in places]
        bounds = [row["lower_bound"] for row in rows]
        axes.hlines(bounds, *ends, color=_BOUND, linewidth=2, label="lower bound", zorder=3)


def _draw_policies(axes: Axes, rows: Sequence[Row], places: Sequence[int], measure: str) -> None:
    for policy in dict.fromkeys(row["policy"] for row in rows):
        own = [
            (at, r[measure]) for at, r in zip(places, rows, strict=True) if r["policy"] == policy
        ]
        axes.plot(*zip(*own, strict=True), marker="o", clip_on=False, **line_style(policy))


def _label(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else short(value)
