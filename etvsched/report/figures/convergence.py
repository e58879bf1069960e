"""The best cost so far, by iteration and by evaluations."""

from collections.abc import Mapping

import numpy as np

from etvsched.arrays import Floats
from etvsched.experiment.statistics.curves import Curve
from etvsched.report.figures.cost_scale import CostScale
from etvsched.report.figures.evaluations_axis import label_evaluations
from etvsched.report.figures.style import Axes, Figure, add_legend, colour_of, line_style


def draw_convergence(
    figure: Figure,
    curves: Mapping[str, Curve],
    title: str,
    unit: str,
    bound: tuple[str, float] | None = None,
) -> None:
    """Two panels of each algorithm's convergence. `bound` is a horizontal line's name and cost."""
    by_iteration, by_evaluations = panels = figure.subplots(1, 2, sharey=True)
    scale = CostScale.fit(np.concatenate([np.r_[c.min, c.max] for c in curves.values()]))
    for algorithm, curve in curves.items():
        costs = scale.transform([curve.min, curve.median, curve.max])
        draw_band(by_iteration, algorithm, curve.iteration, costs)
        # The first iteration can span decades of evaluations, over which a line would be a guess.
        first = min(1, len(curve.iteration) - 1)
        draw_band(by_evaluations, algorithm, curve.evaluations[first:], costs[:, first:])
    if bound:
        for axes in panels:
            axes.axhline(scale.transform(bound[1]), color="black", ls=":", lw=1, label=bound[0])
    by_iteration.set_xlabel("Iteration")
    counts = np.concatenate([line.get_xdata() for line in by_evaluations.lines[: len(curves)]])
    by_evaluations.set_xlim(counts.min() / 1.5, counts.max() * 1.5)  # no cost may be finite
    label_evaluations(by_evaluations)
    scale.label(by_iteration, f"Best {unit}")
    figure.suptitle(title)
    add_legend(figure, by_iteration)


def draw_band(axes: Axes, algorithm: str, x: np.ndarray, costs: Floats) -> None:
    """Draw the median in a band. `costs` has the shape (3, len(x)): best, median and worst."""
    best, median, worst = costs
    axes.fill_between(x, best, worst, color=colour_of(algorithm), alpha=0.15, linewidth=0)
    axes.plot(x, median, marker="o" if len(x) == 1 else None, **line_style(algorithm))
