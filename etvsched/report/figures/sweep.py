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
    columns = min(len(settings), _PANELS_IN_A_ROW)
    rows = math.ceil(len(settings) / columns)
    figure.set_size_inches(max(6, 3 * columns), 0.8 + 3 * rows)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    scale = CostScale.fit([row["mean"] for row in summary])
    for axes, setting in zip(panels.flat, settings, strict=False):
        values = list(dict.fromkeys(row[setting] for row in summary))
        for algorithm in dict.fromkeys(row["algorithm"] for row in summary):
            means: dict[int, list[float]] = {}
            for row in summary:
                if row["algorithm"] == algorithm:
                    means.setdefault(values.index(row[setting]), []).append(row["mean"])
            positions = [position for position, found in means.items() for _ in found]
            dots = scale.transform([cost for found in means.values() for cost in found])
            axes.scatter(positions, dots, s=10, color=colour_of(algorithm), alpha=0.4, linewidths=0)
            line = scale.transform([mean(found) for found in means.values()])
            axes.plot(list(means), line, marker="o", markersize=4, **line_style(algorithm))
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
