"""How the result moves with each swept setting."""

import math
from collections.abc import Sequence

from etvsched.experiment.statistics.samples import mean
from etvsched.report.figures.cost_scale import CostScale
from etvsched.report.figures.style import Figure, add_legend, colour_of, line_style, short_label
from etvsched.report.table import Row

_PANELS_IN_A_ROW = 3
_MAX_TICKS = 12


def draw_sweep(
    figure: Figure, summary: Sequence[Row], settings: Sequence[str], title: str, unit: str
) -> None:
    """A panel for each setting. A dot is a point of the grid; a line joins their means."""
    import pandas as pd

    points = pd.DataFrame(summary, columns=["algorithm", "mean"])
    columns = min(len(settings), _PANELS_IN_A_ROW)
    rows = math.ceil(len(settings) / columns)
    figure.set_size_inches(max(6, 3 * columns), 0.8 + 3 * rows)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    scale = CostScale.fit([row["mean"] for row in summary])
    for axes, setting in zip(panels.flat, settings, strict=False):
        values = list(dict.fromkeys(row[setting] for row in summary))
        points["position"] = [values.index(row[setting]) for row in summary]
        for algorithm, own in points.groupby("algorithm", sort=False):
            dots, colour = scale.transform(own["mean"].tolist()), colour_of(algorithm)
            axes.scatter(own["position"], dots, s=10, color=colour, alpha=0.4, linewidths=0)
            means = own.groupby("position")["mean"].agg(lambda costs: mean(costs.tolist()))
            line = scale.transform(means.tolist())
            axes.plot(means.index, line, marker="o", markersize=4, **line_style(algorithm))
        ticks = range(0, len(values), math.ceil(len(values) / _MAX_TICKS))
        labels = [short_label(values[tick]) for tick in ticks]
        axes.set_xticks(ticks, labels, rotation=30 if len("".join(labels)) > 30 else 0)
        axes.set(xlabel=short_label(setting), xlim=(-0.4, len(values) - 0.6))
    for axes in panels.flat[len(settings) :]:
        axes.set_visible(False)
    for axes in panels[:, 0]:
        scale.label(axes, f"Mean {unit}")
    figure.suptitle(title)
    add_legend(figure, panels[0, 0])
