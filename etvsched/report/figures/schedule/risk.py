"""The risk of a shift: how bad a run can get, and which tasks are most often late."""

from collections.abc import Mapping, Sequence

import numpy as np

from etvsched.report.figures.schedule.sweep import TITLES
from etvsched.report.figures.style import (
    Axes,
    Figure,
    add_legend,
    colour_of,
    line_style,
    short_label,
)
from etvsched.report.table import Row

_MOST_LINEAR = 30  # late tasks


def draw_risk(
    figure: Figure, measure: str, values: Mapping[str, Sequence[float]], at_risk: Sequence[Row]
) -> None:
    """`values` has each policy's measure in every run.

    A row of `at_risk` has a `task`, its `due_at`, and by policy the % of runs in which it is late.
    """
    height = max(3.6, 1.3 + len(at_risk) * max(0.24, 0.07 * len(values)))
    figure.set_size_inches(10 if at_risk else 6, height)
    spread, *rest = figure.subplots(1, 1 + bool(at_risk), squeeze=False)[0]
    _draw_exceedance(spread, measure, values)
    for axes in rest:
        _draw_tasks(axes, list(values), at_risk)
    add_legend(figure, spread)


def _draw_exceedance(axes: Axes, measure: str, values: Mapping[str, Sequence[float]]) -> None:
    counts = measure == "late_tasks"
    least = 0 if counts else min(map(min, values.values()))
    for policy, runs in values.items():
        levels = np.unique([least, *runs])
        shares = 100 * (1 - np.searchsorted(np.sort(runs), levels, side="right") / len(runs))
        axes.plot(levels, shares, drawstyle="steps-post", clip_on=False, **line_style(policy))
    axes.set(xlabel=TITLES[measure] + " (s)" * (not counts), ylim=(0, 100))
    axes.set(ylabel="Runs with more than that (%)", title="How bad a run can get")
    if counts:
        most = max(1, *map(max, values.values()))
        if most > _MOST_LINEAR:  # a few bad runs would squeeze all the others against the axis
            ticks = [0, *(digit * 10**power for power in range(5) for digit in (1, 2, 5))]
            axes.set_xscale("symlog", linthresh=2, linscale=0.5)
            axes.set_xticks(ticks, map(str, ticks))
        else:
            axes.locator_params(axis="x", integer=True)
        axes.set_xlim(0, most)


def _draw_tasks(axes: Axes, policies: Sequence[str], rows: Sequence[Row]) -> None:
    places, thickness = np.arange(len(rows)), 0.8 / len(policies)
    for number, policy in enumerate(policies):
        shares, tops = [row[policy] for row in rows], places - 0.4 + number * thickness
        axes.barh(tops, shares, thickness, align="edge", color=colour_of(policy), zorder=2)
    axes.set_yticks(places, [f"{short_label(row['task'])}, due {row['due_at']}" for row in rows])
    axes.set(xlabel="Runs in which it is late (%)", title="The tasks most at risk")
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
