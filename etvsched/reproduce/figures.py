"""The paper's two figures, with a row or a panel for each set of rules."""

import numpy as np

from etvsched.paper import printed
from etvsched.report.figures.boxes import add_boxes
from etvsched.report.figures.convergence import draw_band
from etvsched.report.figures.cost_scale import CostScale
from etvsched.report.figures.style import Figure, add_legend
from etvsched.reproduce.tables import ByRules


def draw_figure_1(figure: Figure, by_rules: ByRules) -> None:
    """Convergence on Expanded Schaffer: a row for each set of rules, a panel for each D."""
    figure.set_size_inches(9, 5.6)
    grid = figure.subplots(len(by_rules), len(printed.TABLE_OF_DIMENSION), sharex=True, sharey=True)
    groups = [group for each in by_rules.values() for group in each.schaffer.values()]
    curves = [curve for group in groups for curve in group.curves.values()]
    scale = CostScale.fit(np.concatenate([np.r_[curve.min, curve.max] for curve in curves]))
    for row, (rules, results) in zip(grid, by_rules.items(), strict=True):
        for axes, ((dim, _), group) in zip(row, results.schaffer.items(), strict=True):
            for name, curve in group.curves.items():
                costs = scale.transform([curve.min, curve.median, curve.max])
                draw_band(axes, name, curve.iteration, costs)
            axes.set_title(f"D = {dim}, {rules} rules")
        scale.label(row[0], "Best f(x)")
    for axes in grid[-1]:
        axes.set_xlabel("Iteration")
    add_legend(figure, grid[0, 0])


def draw_figure_2(figure: Figure, by_rules: ByRules) -> None:
    """Box plots of the scheduling runs: ours under each set of rules, and the printed ones."""
    panels = {f"{rules} rules": results.scheduling.costs for rules, results in by_rules.items()}
    panels["as printed"] = {}
    for (name, _), run in printed.runs().items():
        panels["as printed"].setdefault(name, []).append(run["result"])
    optimum = next(iter(by_rules.values())).optimum
    row = figure.subplots(1, len(panels), sharey=True, width_ratios=[*map(len, panels.values())])
    for axes, (title, costs) in zip(row, panels.items(), strict=True):
        add_boxes(axes, costs)
        axes.axhline(optimum, color="black", ls=":", lw=1, label=f"proven optimum: {optimum:.1f} s")
        axes.set_xticks(range(len(costs)), list(costs))
        axes.set_title(title.capitalize())
    row[0].set_ylabel("Total time (s)")
    add_legend(figure, row[0])
