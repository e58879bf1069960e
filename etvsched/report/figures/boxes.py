"""Figure 2: the spread of each algorithm's results."""

from collections.abc import Mapping, Sequence

import numpy as np

from etvsched.report.figures.style import Axes, Figure, colour_of, lay_out
from etvsched.wording import gap_size


def draw_boxes(
    figure: Figure,
    results: Mapping[str, Sequence[float]],
    gaps: Mapping[str, float],
    unit: str,
    bound: tuple[str, float] | None,
) -> None:
    """A box plot of each algorithm's results, with its mean gap (%) and the named `bound`."""
    figure.set_size_inches(7, 3.8)
    axes = figure.subplots()
    add_boxes(axes, results)
    below = {name: f"\nmean gap {gap_size(gap, '.2f')}" for name, gap in gaps.items()}
    labels = [name + below.get(name, "") for name in results]
    axes.set_xticks(range(len(results)), labels)
    axes.set(xlabel="Algorithm", ylabel=unit.capitalize())
    if bound:
        name, value = bound
        axes.axhline(value, color="black", ls=":", lw=1, label=f"{name}: {value:.3f}")
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    lay_out(figure)


def add_boxes(axes: Axes, results: Mapping[str, Sequence[float]]) -> None:
    """Draw a box for each algorithm, and a dot for each run."""
    for position, (algorithm, values) in enumerate(results.items()):
        axes.boxplot(
            values,
            positions=[position],
            widths=0.55,
            showfliers=False,  # every run gets a dot
            patch_artist=True,
            boxprops={"facecolor": (colour_of(algorithm), 0.3)},
            medianprops={"color": "black"},
        )
        sideways = np.linspace(-0.2, 0.2, len(values) + 2)[1:-1]
        axes.scatter(position + sideways, values, s=9, color=colour_of(algorithm), zorder=3)
    axes.grid(axis="x", visible=False)
