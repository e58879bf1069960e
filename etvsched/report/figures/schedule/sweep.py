"""How lateness, waiting and the total time move over the points of a sweep."""

import math
from collections.abc import Sequence

from etvsched.report.figures.style import (
    Axes,
    Figure,
    add_legend,
    colour_of,
    line_style,
    short_label,
)
from etvsched.report.schedule.clock import HOUR, MINUTE
from etvsched.report.table import Row

TITLES = {
    "late_tasks": "Late tasks",
    "total_lateness": "Total lateness",
    "least_slack": "Least slack",
    "mean_wait": "Mean wait",
    "waiting_for_gates": "Time lost at gates",
    "total_time": "Total time",
}
_UNITS = (6 * HOUR, HOUR, " (h)"), (2 * HOUR, MINUTE, " (min)"), (0, 1, " (s)")  # from, size, name
_PANELS_IN_A_ROW = 3
_MAX_TICKS = 12
_MAX_LABELLED = 8
_BAR, _BOUND = "#0072b2", "#d55e00"


def draw_schedule_sweep(
    figure: Figure, rows: Sequence[Row], settings: Sequence[str], measures: Sequence[str]
) -> None:
    """A panel for each measure: bars for `solve`, and a line for each policy of `simulate`."""
    points = list(dict.fromkeys(tuple(row[name] for name in settings) for row in rows))
    position_of = {point: position for position, point in enumerate(points)}
    positions = [position_of[tuple(row[name] for name in settings)] for row in rows]
    lines = math.ceil(len(measures) / _PANELS_IN_A_ROW)
    columns = math.ceil(len(measures) / lines)
    figure.set_size_inches(max(6, 4 * columns), 0.6 + 3.2 * lines)
    panels = [figure.add_subplot(lines, columns, place + 1) for place in range(len(measures))]

    ticks = range(0, len(points), math.ceil(len(points) / _MAX_TICKS))
    labels = [", ".join(map(_label, points[tick])) for tick in ticks]
    slant = {"rotation": 30, "ha": "right"} if len("".join(labels)) > 30 else {}
    for axes, measure in zip(panels, measures, strict=True):
        cells = [row[measure] or 0 for row in rows]  # a point may have no due times, so no slack
        highs = [row.get(f"{measure}_high") or 0 for row in rows]  # of the means' intervals
        most = max(map(abs, cells + highs))
        size, unit = (1, "") if measure == "late_tasks" else _unit_for(most)
        values = [cell / size for cell in cells]
        if "policy" in rows[0]:
            places = _side_by_side(rows, positions) if any(highs) else positions
            _draw_policies(axes, [row["policy"] for row in rows], places, values)
            _draw_intervals(axes, rows, places, measure, size)
        else:
            _draw_bars(axes, values, digits=1 if unit and most < 100 * size else 0)
            if measure == "total_time" and "late_tasks" not in measures:  # it is the objective
                _draw_bounds(axes, [row["lower_bound"] / size for row in rows])
        axes.set_xticks(ticks, labels, **slant)
        axes.set(xlabel=", ".join(map(short_label, settings)), ylabel=TITLES[measure] + unit)
        room = 0.15 * most / size or 1
        axes.set_ylim(
            min(values) - room if min(values) < 0 else 0, max(0, *cells, *highs) / size + room
        )
        axes.grid(visible=False, axis="x")
        if measure == "late_tasks":
            axes.locator_params(axis="y", integer=True)
    if any(axes.get_legend_handles_labels()[0] for axes in panels):
        add_legend(figure, *panels)


def _unit_for(seconds: float) -> tuple[int, str]:
    return next((size, name) for least, size, name in _UNITS if seconds >= least)


def _draw_bars(axes: Axes, values: Sequence[float], digits: int) -> None:
    bars = axes.bar(range(len(values)), values, 0.6, color=_BAR, zorder=2)
    if len(values) <= _MAX_LABELLED:
        axes.bar_label(bars, [f"{value:,.{digits}f}" for value in values], padding=3)


def _draw_bounds(axes: Axes, bounds: Sequence[float]) -> None:
    positions = range(len(bounds))
    ends = [position - 0.36 for position in positions], [position + 0.36 for position in positions]
    axes.hlines(bounds, *ends, color=_BOUND, linewidth=2, label="lower bound", zorder=3)


def _draw_policies(
    axes: Axes, policies: Sequence[str], positions: Sequence[float], values: Sequence[float]
) -> None:
    for policy in dict.fromkeys(policies):
        own = [xy for name, *xy in zip(policies, positions, values, strict=True) if name == policy]
        axes.plot(*zip(*own, strict=True), marker="o", clip_on=False, **line_style(policy))


def _side_by_side(rows: Sequence[Row], positions: Sequence[int]) -> list[float]:
    """Each policy a little to the side, so that no interval hides another."""
    policies = list(dict.fromkeys(row["policy"] for row in rows))
    shifts = {name: 0.04 * (n - (len(policies) - 1) / 2) for n, name in enumerate(policies)}
    return [at + shifts[row["policy"]] for row, at in zip(rows, positions, strict=True)]


def _draw_intervals(
    axes: Axes, rows: Sequence[Row], positions: Sequence[float], measure: str, size: int
) -> None:
    for row, position in zip(rows, positions, strict=True):
        if row.get(f"{measure}_low") is not None:
            ends = row[f"{measure}_low"] / size, row[f"{measure}_high"] / size
            axes.plot([position] * 2, ends, marker="_", color=colour_of(row["policy"]), linewidth=1)


def _label(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else short_label(value)
