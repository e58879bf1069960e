"""Demšar's critical-difference diagram."""

from collections.abc import Mapping

from etvsched.report.figures.style import Figure, colour_of, short_label

_ROW = 0.24  # inches
_BAR = 0.55  # rows
_HEADROOM = 2.6  # rows above the axis, for its numbers and the ruler


def groups_within(ranks: list[float], difference: float) -> list[tuple[int, int]]:
    """The first and last index of each maximal run of sorted ranks closer than `difference`."""
    groups: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = max(index for index, other in enumerate(ranks) if other - rank < difference)
        if last > first and (not groups or last > groups[-1][1]):
            groups.append((first, last))
    return groups


def draw_critical_difference(
    figure: Figure, ranks: Mapping[str, float], difference: float, problems: str
) -> None:
    """Mean ranks on one axis, with a bar under those closer than the critical `difference`."""
    names, worst = sorted(ranks, key=ranks.__getitem__), len(ranks)
    order = [ranks[name] for name in names]
    groups, on_left = groups_within(order, difference), (worst + 1) // 2
    first_row = _BAR * len(groups) + 1
    depth = first_row + on_left - 0.5
    figure.set_size_inches(8, 0.4 + _ROW * (_HEADROOM + depth))
    axes, overhang = figure.subplots(), 0.04 * worst
    for index, name in enumerate(names):
        is_left = index < on_left
        row = first_row + (index if is_left else worst - 1 - index)
        end = 1 - overhang if is_left else worst + overhang
        axes.plot([ranks[name], ranks[name], end], [0, row, row], color=colour_of(name), lw=1.4)
        label = f" {short_label(name)} ({ranks[name]:.2f}) "
        axes.text(end, row, label, ha="right" if is_left else "left", va="center")
    for level, (first, last) in enumerate(groups, 1):
        ends = order[first] - overhang / 10, order[last] + overhang / 10  # equal ranks show too
        axes.plot(ends, [_BAR * level] * 2, "k", lw=3.5, solid_capstyle="butt")

    # With few functions the ruler runs past the end of the axis, and is cut there.
    axes.plot([1, 1 + difference], [-1.4] * 2, "k", lw=1, marker="|")
    axes.text(1, -1.7, f"Critical difference: {difference:.2f}", va="bottom")
    axes.set(xlim=(1 - overhang, worst + overhang), ylim=(depth, -_HEADROOM), yticks=[])
    axes.set_xticks(range(1, worst + 1))
    axes.set_xlabel(f"Mean rank over {problems}; 1 is best")
    axes.xaxis.tick_top()
    axes.grid(visible=False)
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, bounds=(1, worst), position=("data", 0))
