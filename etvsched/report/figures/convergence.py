"""How the searches progress: the best cost so far, and the share of targets reached."""

from collections.abc import Mapping

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.experiment.statistics.curves import Curve
from etvsched.report.figures.cost_scale import CostScale
from etvsched.report.figures.style import Axes, Figure, add_legend, colour_of, line_style

_WIDE = 100  # the ratio of an axis's ends from which the powers of ten are labels enough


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
    _label_evaluations(by_evaluations)
    scale.label(by_iteration, f"Best {unit}")
    figure.suptitle(title)
    add_legend(figure, by_iteration)


def draw_band(axes: Axes, algorithm: str, x: np.ndarray, costs: Floats) -> None:
    """Draw the median in a band. `costs` has the shape (3, len(x)): best, median and worst."""
    best, median, worst = costs
    axes.fill_between(x, best, worst, color=colour_of(algorithm), alpha=0.15, linewidth=0)
    axes.plot(x, median, marker="o" if len(x) == 1 else None, **line_style(algorithm))


def draw_targets(figure: Figure, shares: Mapping[str, tuple[Ints, Floats]], title: str) -> None:
    """Plot `shares`: by algorithm, counts of evaluations and the percentage reached by each."""
    figure.set_size_inches(7, 4.2)
    axes = figure.subplots()
    for algorithm, (marks, share) in shares.items():
        ends = {"marker": "o", "markersize": 3.5, "markevery": [-1], "clip_on": False}
        axes.plot(marks, share, drawstyle="steps-post", **ends, **line_style(algorithm))
    _label_evaluations(axes)
    axes.set(ylim=(0, 100), ylabel="Targets reached (%)")
    figure.suptitle(title)
    add_legend(figure, axes)


def _label_evaluations(axes: Axes) -> None:
    """Make the x axis logarithmic, with ticks such as 10k and 1M."""
    axes.set(xscale="log", xlabel="Evaluations, log scale")
    low, high = axes.get_xlim()
    digits = ("2", "5") if high < _WIDE * low else ()
    axes.xaxis.set_major_formatter(lambda count, _: _abridged(count))
    axes.xaxis.set_minor_formatter(lambda count, _: _abridged(count) * (f"{count:e}"[0] in digits))


def _abridged(count: float) -> str:
    size, suffix = next(p for p in ((1e9, "G"), (1e6, "M"), (1e3, "k"), (0, "")) if count >= p[0])
    return f"{count / (size or 1):g}{suffix}"
