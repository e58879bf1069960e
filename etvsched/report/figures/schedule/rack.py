"""The rack from the side."""

import numpy as np

from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.figures import style
from etvsched.report.figures.style import CARGO_COLOURS, EMPTY, ETV_COLOURS, Axes, round_numbers

MAX_MOVES_DRAWN = 150  # tasks; more lines hide each other
_MAX_NAMED_GATES = 40
_MAX_CELLS = 400  # along either side of the map


def draw_rack(axes: Axes, scenario: Scenario, schedule: Schedule) -> None:
    """Draw the gates, and the moves of a short schedule or a heat map of a long one's slots."""
    terminal = scenario.terminal
    if len(schedule.steps) <= MAX_MOVES_DRAWN:
        _draw_moves(axes, scenario, schedule)
    else:
        _draw_heat_map(axes, terminal, schedule)
    _draw_gates(axes, terminal)
    axes.set(xlabel="Column", ylabel="Layer", xlim=(0, terminal.columns + 1))
    axes.set_ylim(0.8 - 0.15 * terminal.layers, max(1.05 * terminal.layers, terminal.layers + 0.5))
    axes.set_yticks(round_numbers(terminal.layers, 10))
    axes.set_xticks(round_numbers(terminal.columns))


def _draw_moves(axes: Axes, scenario: Scenario, schedule: Schedule) -> None:
    steps = schedule.steps
    _draw_lines(axes, [(s.leaves, s.pickup) for s in steps], **EMPTY)
    loaded: dict[str, list[tuple[Position, Position]]] = {}
    for step in steps:
        colour = ETV_COLOURS[step.etv - 1] if scenario.fleet else CARGO_COLOURS[step.task.direction]
        loaded.setdefault(colour, []).append((step.pickup, step.dropoff))
    for colour, moves in loaded.items():
        _draw_lines(axes, moves, color=colour, lw=1.2)


def _draw_lines(axes: Axes, moves: list[tuple[Position, Position]], **look: object) -> None:
    """As one line with breaks, which draws far faster than many lines."""
    gap = np.nan, np.nan
    points = [p for a, b in moves for p in ((a.column, a.layer), (b.column, b.layer), gap)]
    axes.plot(*zip(*points, strict=True), **look)


def _draw_heat_map(axes: Axes, terminal: Terminal, schedule: Schedule) -> None:
    _, layers, columns = zip(*(step.task.slot for step in schedule.steps), strict=True)
    sides = terminal.columns, terminal.layers
    tasks, *edges = np.histogram2d(
        columns, layers, [min(n, _MAX_CELLS) for n in sides], [(0.5, n + 0.5) for n in sides]
    )
    used = np.ma.masked_equal(tasks.T, 0)
    most = max(2, int(tasks.max()))
    cells = axes.pcolormesh(*edges, used, cmap="viridis_r", vmin=1, vmax=most)
    scale = {"label": "Tasks there, in all rows", "ticks": round_numbers(most)}
    axes.figure.colorbar(cells, cax=axes.inset_axes((1.01, 0, 0.015, 1)), **scale)
    axes.grid(visible=False)


def _draw_gates(axes: Axes, terminal: Terminal) -> None:
    names: dict[tuple[int, int], list[str]] = {}
    for label, marker, gates in (
        ("entrance", "^", terminal.entrances),
        ("exit", "v", terminal.exits),
    ):
        places = [(gate.column, gate.layer) for gate in gates.values()]
        if places:
            look = {"color": "white", "edgecolor": "black", "zorder": 3}
            axes.scatter(*zip(*places, strict=True), marker=marker, label=label, **look)
        for name, place in zip(gates, places, strict=True):
            names.setdefault(place, []).append(name)
    for place, sharing in names.items() if len(names) <= _MAX_NAMED_GATES else ():
        text = style.short_label(" ".join(dict.fromkeys(sharing)))
        note = axes.annotate(text, place, (0, -16), textcoords="offset points", ha="center", size=7)
        note.set_in_layout(False)  # measuring it for the layout costs more than drawing it
