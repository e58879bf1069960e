"""The ETVs' paths: across the rack, and along the rail over time."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.gate_periods import closed_periods, full_periods
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.report.figures import style
from etvsched.report.figures.schedule.time_axis import label_time, mark_replanning
from etvsched.report.figures.style import (
    BEGUN_COLOUR,
    CARGO_COLOURS,
    EMPTY,
    ETV_COLOURS,
    GATE_COLOURS,
    OUT_OF_SERVICE,
    Axes,
    Figure,
    round_numbers,
)
from etvsched.report.schedule.clock import Clock
from etvsched.report.schedule.tracks import Track, tracks_of, work_begins

_TASKS_IN_AN_EXCERPT = 40  # for each ETV
_MAX_MOVES_DRAWN = 150  # tasks; more lines hide each other
_MAX_NAMED_GATES = 40
_MAX_CELLS = 400  # along either side of the map


def path_caption(scenario: Scenario, schedule: Schedule) -> str:
    """The caption of `draw_path`'s figure."""
    whose = "The ETVs' paths" if scenario.fleet else "The ETV's path"
    if len(schedule.steps) <= _MAX_MOVES_DRAWN:
        caption = f"{whose} across the rack, and along the rail over time."
    else:
        caption = f"Where the tasks' slots lie. Below: {whose[0].lower()}{whose[1:]} when busiest."
    if scenario.fleet:
        caption += (
            f" Each band is as wide as the clearance, {scenario.fleet.clearance:g} m, "
            "so two may touch but never overlap."
        )
    return caption


def draw_path(figure: Figure, scenario: Scenario, schedule: Schedule) -> None:
    """The rack from the side, above a time–position diagram of the ETVs."""
    figure.set_size_inches(9, 6.4)
    rack, rail = figure.subplots(2, 1, height_ratios=(2, 3))
    _draw_rack(rack, scenario, schedule)
    begin, end = _stretch_shown(schedule)
    _draw_blocked_gates(rail, scenario, schedule, begin, end)
    for track in tracks_of(scenario, schedule):
        _draw_track(rail, scenario, track, begin, end)
    if (now := schedule.route.now) is not None and begin <= now <= end:
        mark_replanning(rail, now)
    label_time(rail, Clock.of(scenario.rules), begin, end)
    rail.set_ylabel("Column")
    rail.set_yticks(round_numbers(scenario.terminal.columns))
    if len(schedule.steps) > _MAX_MOVES_DRAWN and end - begin < schedule.makespan:
        rail.set_title("The busiest stretch", loc="left", size=9)
    style.add_legend(figure, rail, rack)


def _stretch_shown(schedule: Schedule) -> tuple[float, float]:
    """The seconds to plot: all of a short schedule, or the busiest period of a long one."""
    steps = schedule.steps
    if len(steps) <= _MAX_MOVES_DRAWN:
        return work_begins(schedule), schedule.makespan
    length = _TASKS_IN_AN_EXCERPT * fmean(s.empty + s.loaded + s.handling for s in steps)
    starts = np.array([step.load_start for step in steps])
    within = np.searchsorted(starts, starts + length) - np.arange(len(steps))
    begin = float(starts[within.argmax()])
    return begin, min(begin + length, schedule.makespan)


def _draw_blocked_gates(
    axes: Axes, scenario: Scenario, schedule: Schedule, begin: float, end: float
) -> None:
    """A bar at a gate's column while it is full or closed."""
    gates = scenario.terminal.entrances | scenario.terminal.exits
    blocked = {"full": full_periods(scenario, schedule), "closed": closed_periods(scenario)}
    for state, periods in blocked.items():
        bars = [
            (gates[gate].column, max(period.begin, begin), min(period.end, end))
            for gate in periods
            for period in periods[gate]
            if period.end > begin and period.begin < end
        ]
        if bars:
            look = {"color": GATE_COLOURS[state], "linewidth": 3, "zorder": 1.6}
            axes.hlines(*zip(*bars, strict=True), label=f"gate {state}", **look)


def _draw_track(axes: Axes, scenario: Scenario, track: Track, begin: float, end: float) -> None:
    """One ETV's column over time. The flat parts are loading, unloading and waiting."""
    width = scenario.terminal.slot_width
    changes = [time for step in track.steps for time in (step.load_start, step.finish)]
    times = np.unique(np.clip(np.r_[0.0, track.drive.bends(), changes, end], begin, end))
    columns = 1 + track.drive.at(times) / width

    def draw_loaded(steps: Sequence[Step], label: str, colour: str) -> None:
        if begun := [step for step in steps if step.begun and step.finish > begin]:
            look = {"label": "begun before replanning", "color": BEGUN_COLOUR, "lw": 1.5}
            axes.plot(*_during(begun, times, columns), **look)
        planned = [step for step in steps if not step.begun]
        axes.plot(*_during(planned, times, columns), label=label, color=colour, lw=1.5)

    for _, position, parks, returns in track.parkings:
        if parks < end and returns > begin:
            half = scenario.terminal.columns / 50
            edges = position.column - half, position.column + half
            shown = max(parks, begin), min(returns, end)
            axes.fill_between(shown, *edges, label="out of service", zorder=2.5, **OUT_OF_SERVICE)
    axes.plot(times, columns, label="empty", **EMPTY)
    if fleet := scenario.fleet:
        colour, half = ETV_COLOURS[track.etv - 1], fleet.clearance / width / 2
        axes.fill_between(times, columns - half, columns + half, color=colour, alpha=0.2, lw=0)
        draw_loaded(track.steps, f"ETV {track.etv}, loaded", colour)
        return
    for direction, colour in CARGO_COLOURS.items():
        if steps := [step for step in track.steps if step.task.direction == direction]:
            draw_loaded(steps, f"loaded, {direction}", colour)


def _during(steps: Sequence[Step], times: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """The parts of a line from each step's loading to its end, as one line with breaks."""
    firsts = np.searchsorted(times, [step.load_start for step in steps])
    lasts = np.searchsorted(times, [step.finish for step in steps], "right")
    parts = [slice(first, last) for first, last in zip(firsts, lasts, strict=True) if first < last]
    return (
        np.concatenate([[], *(np.r_[times[part], np.nan] for part in parts)]),
        np.concatenate([[], *(np.r_[columns[part], np.nan] for part in parts)]),
    )


def _draw_rack(axes: Axes, scenario: Scenario, schedule: Schedule) -> None:
    """Draw the gates, and the moves of a short schedule or a heat map of a long one's slots."""
    terminal = scenario.terminal
    if len(schedule.steps) <= _MAX_MOVES_DRAWN:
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
        loaded.setdefault(BEGUN_COLOUR if step.begun else colour, []).append(
            (step.pickup, step.dropoff)
        )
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
