"""The ETV's path: across the rack, and along the aisle over time."""

import numpy as np

from etvsched.report.figures.style import Axes, Figure, add_legend, short
from etvsched.terminal.layout import Terminal
from etvsched.terminal.schedule import Schedule

_LOADED = {"inbound": "#332288", "outbound": "#ddaa33"}
_EMPTY = "#777777"
_MOST_NAMED_GATES = 40


def draw_path(figure: Figure, terminal: Terminal, schedule: Schedule) -> None:
    figure.set_size_inches(9, 6.4)
    rack, aisle = figure.subplots(2, 1, height_ratios=(2, 3))
    width = float(np.clip(12 / np.sqrt(len(schedule.steps)), 0.25, 1.4))
    _draw_rack(rack, terminal, schedule, width)
    _draw_aisle(aisle, schedule, width)
    add_legend(figure, rack, aisle)


def _draw_rack(axes: Axes, terminal: Terminal, schedule: Schedule, width: float) -> None:
    empty = [(step.leaves, step.pickup) for step in schedule.steps]
    lines = [[(end.column, end.layer) for end in move] for move in empty]
    _draw_lines(axes, lines, "empty", color=_EMPTY, lw=0.6 * width, ls="--")
    for direction, colour in _LOADED.items():
        loaded = [(s.pickup, s.dropoff) for s in schedule.steps if s.task.direction == direction]
        lines = [[(end.column, end.layer) for end in move] for move in loaded]
        _draw_lines(axes, lines, f"loaded, {direction}", color=colour, lw=width)
    names: dict[tuple[int, int], list[str]] = {}
    for label, marker, gates in (
        ("entrance", "^", terminal.entrances),
        ("exit", "v", terminal.exits),
    ):
        places = [(gate.column, gate.layer) for gate in gates.values()]
        if places:
            style = {"color": "white", "edgecolor": "black", "zorder": 3}
            axes.scatter(*zip(*places, strict=True), marker=marker, label=label, **style)
        for name, place in zip(gates, places, strict=True):
            names.setdefault(place, []).append(name)
    for place, sharing in names.items() if len(names) <= _MOST_NAMED_GATES else ():
        text = short(" ".join(dict.fromkeys(sharing)))
        axes.annotate(text, place, (0, -12), textcoords="offset points", ha="center", fontsize=7)
    axes.set(xlabel="Column", ylabel="Layer", xlim=(0, terminal.columns + 1))
    axes.set_ylim(1 - 0.15 * terminal.layers, 1.05 * terminal.layers)
    axes.set_yticks(range(1, terminal.layers + 1, 1 + terminal.layers // 11))
    axes.locator_params(axis="x", integer=True)


def _draw_aisle(axes: Axes, schedule: Schedule, width: float) -> None:
    """Moves are drawn straight; the flat parts are loading, unloading and waiting."""
    empty: list[list[tuple[float, int]]] = []
    loaded: dict[str, list[list[tuple[float, int]]]] = {direction: [] for direction in _LOADED}
    free_since = 0.0
    for step in schedule.steps:
        here, pickup, dropoff = step.leaves.column, step.pickup.column, step.dropoff.column
        times = (free_since, step.start, step.start + step.empty, step.loading_starts)
        empty.append(list(zip(times, (here, here, pickup, pickup), strict=True)))
        departure = step.loading_starts + step.handling / 2
        times = (step.loading_starts, departure, departure + step.loaded, step.finish)
        columns = (pickup, pickup, dropoff, dropoff)
        loaded[step.task.direction].append(list(zip(times, columns, strict=True)))
        free_since = step.finish
    _draw_lines(axes, empty, "empty", color=_EMPTY, lw=0.6 * width, ls="--")
    for direction, colour in _LOADED.items():
        _draw_lines(axes, loaded[direction], f"loaded, {direction}", color=colour, lw=width)
    axes.set(xlabel="Time (s)", ylabel="Column")
    axes.locator_params(axis="y", integer=True)


def _draw_lines(axes: Axes, lines: list[list], label: str, **style: object) -> None:
    """As one line with breaks, which draws far faster than thousands of lines."""
    if points := [point for line in lines for point in (*line, (np.nan, np.nan))]:
        axes.plot(*zip(*points, strict=True), label=label, **style)
