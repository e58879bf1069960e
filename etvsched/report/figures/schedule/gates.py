"""When each gate is full or closed, and when an ETV waits for it."""

from etvsched.model.gate_periods import closed_periods, full_periods, merged
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.figures import style
from etvsched.report.figures.schedule.time_axis import label_time, mark_replanning
from etvsched.report.figures.schedule.timeline import draw_bars
from etvsched.report.figures.style import GATE_COLOURS, LATE_COLOUR, Figure
from etvsched.report.schedule.clock import Clock, duration
from etvsched.report.schedule.gate_waits import time_lost, waits_by_gate
from etvsched.report.schedule.tracks import work_begins

GATES_CAPTION = "When each gate is full or closed, and the time that ETVs lose waiting for it."

_MAX_GATES = 24
_MAX_BARS = 600  # side by side; a shorter wait is drawn that wide, so that it shows


def draw_gates(figure: Figure, scenario: Scenario, schedule: Schedule) -> None:
    """A Gantt chart with a lane for each gate that needs clearing or has an outage."""
    blocked = {"full": full_periods(scenario, schedule), "closed": closed_periods(scenario)}
    waits, lost = waits_by_gate(scenario, schedule), time_lost(scenario, schedule)
    limited = [gate for gate in waits if any(gate in periods for periods in blocked.values())]
    worst = sorted(limited, key=lost.__getitem__, reverse=True)[:_MAX_GATES]
    gates, end = [gate for gate in limited if gate in worst], schedule.makespan
    narrowest = (end - work_begins(schedule)) / _MAX_BARS

    figure.set_size_inches(9, 1.5 + 0.26 * len(gates))
    axes = figure.subplots()
    for lane, gate in enumerate(gates):
        for state, periods in blocked.items():
            shown = merged((begin, min(until, end)) for begin, until in periods.get(gate, ()))
            draw_bars(axes, shown, lane - 0.1, 0.5, color=GATE_COLOURS[state], label=state)
        own = (period for wait in waits[gate] for period in wait.periods)
        waiting = merged((min(first, last - narrowest), last) for first, last in own)
        draw_bars(axes, waiting, lane - 0.4, 0.25, color=LATE_COLOUR, label="an ETV waits")
    mark_replanning(axes, schedule.route.now)
    lanes = range(len(gates))
    axes.set_yticks(lanes, list(map(style.short_label, gates)))
    axes.set_ylim(len(gates) - 0.4, -0.6)
    axes.grid(axis="y", visible=False)
    losses = axes.secondary_yaxis("right")
    losses.set_yticks(lanes, [duration(lost[gate]) if lost[gate] else "–" for gate in gates])
    losses.set_ylabel("Time lost")
    if len(gates) < len(limited):
        axes.set_title(f"The {len(gates)} gates that cost the most time", loc="left", size=9)
    label_time(axes, Clock.of(scenario.rules), work_begins(schedule), end)
    if axes.get_legend_handles_labels()[0]:
        style.add_legend(figure, axes)
    else:
        style.lay_out(figure)
