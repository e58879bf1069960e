"""The share of targets reached, by evaluations."""

from collections.abc import Mapping

from etvsched.arrays import Floats, Ints
from etvsched.report.figures.evaluations_axis import label_evaluations
from etvsched.report.figures.style import Figure, add_legend, line_style


def draw_targets(figure: Figure, shares: Mapping[str, tuple[Ints, Floats]], title: str) -> None:
    """Plot `shares`: by algorithm, counts of evaluations and the percentage reached by each."""
    figure.set_size_inches(7, 4.2)
    axes = figure.subplots()
    for algorithm, (marks, share) in shares.items():
        ends = {"marker": "o", "markersize": 3.5, "markevery": [-1], "clip_on": False}
        axes.plot(marks, share, drawstyle="steps-post", **ends, **line_style(algorithm))
    label_evaluations(axes)
    axes.set(ylim=(0, 100), ylabel="Targets reached (%)")
    figure.suptitle(title)
    add_legend(figure, axes)
