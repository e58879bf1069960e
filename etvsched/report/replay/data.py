"""Schedules as the plain data that the page's script plays. Times are seconds, lengths metres."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from itertools import accumulate
from typing import Any

from etvsched.model.delays import GateWait, gate_waits
from etvsched.model.gate_periods import Period, closed_periods, full_periods
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.report.document import Replay
from etvsched.report.figures.style import (
    BEGUN_COLOUR,
    CARGO_COLOURS,
    ETV_COLOURS,
    GATE_COLOURS,
    LATE_COLOUR,
)
from etvsched.report.schedule.clock import DAY, Clock
from etvsched.report.schedule.tracks import Track, Travel, tracks_of, work_begins
from etvsched.report.table import printable

_DIGITS = 3
_MAX_STEPS = 30_000  # of all schedules together: about 4 MB
_COLOURS = {
    "etvs": ETV_COLOURS,
    "late": LATE_COLOUR,
    "stored": "#aab4c0",
    "begun": BEGUN_COLOUR,
    **CARGO_COLOURS,
    **GATE_COLOURS,
}
_EPOCH = datetime(1970, 1, 1)


def replay_data(replays: Sequence[Replay]) -> dict[str, Any]:
    """The page's JSON. Positions are [row, layer, column], and steps are lists, to save space."""
    totals = accumulate(len(replay.schedule.steps) for replay in replays)
    shown = replays[: max(1, sum(total <= _MAX_STEPS for total in totals))]
    scenarios = {id(replay.scenario): replay.scenario for replay in shown}
    return {
        "colours": _COLOURS,
        "leftOut": len(replays) - len(shown),
        "scenes": list(map(_scene, scenarios.values())),
        "schedules": [
            {
                "name": printable(name),
                "scene": list(scenarios).index(id(scenario)),
                **_schedule(scenario, schedule),
            }
            for name, scenario, schedule in shown
        ],
    }


def _schedule(scenario: Scenario, schedule: Schedule) -> dict[str, Any]:
    terminal, waits = scenario.terminal, gate_waits(scenario, schedule)
    full, closed = full_periods(scenario, schedule), closed_periods(scenario)
    return {
        "begin": work_begins(schedule),
        "end": schedule.makespan,
        "now": schedule.route.now,
        "etvs": [_etv(scenario, track, waits) for track in tracks_of(scenario, schedule)],
        "stays": list(_stays(scenario, schedule)),
        "gates": [  # as in the scene
            {"full": _periods(full.get(name, ())), "closed": _periods(closed.get(name, ()))}
            for name in (*terminal.entrances, *terminal.exits)
        ],
    }


def _periods(periods: Iterable[Period]) -> list[list[float]]:
    return [[round(begin, _DIGITS), round(end, _DIGITS)] for begin, end in periods]


def _scene(scenario: Scenario) -> dict[str, Any]:
    terminal, fleet = scenario.terminal, scenario.fleet
    zones = scenario.stock.zones if scenario.stock else {}
    return {
        "rack": {
            **{side: getattr(terminal, side) for side in ("rows", "layers", "columns")},
            "slotWidth": terminal.slot_width,
            "slotHeight": terminal.slot_height,
            "gates": [
                {"name": printable(name), "entrance": gates is terminal.entrances, "at": at}
                for gates in (terminal.entrances, terminal.exits)
                for name, at in gates.items()
            ],
            "zones": [{"name": printable(name), **asdict(zone)} for name, zone in zones.items()],
        },
        "clearance": fleet.clearance if fleet else 0,
        "clock": _clock(scenario),
        "hasStock": scenario.stock is not None,
        "tasks": [
            [printable(t.id), printable(t.load or ""), t.direction, t.release or 0, t.due]
            for t in scenario.tasks
        ],
    }


def _clock(scenario: Scenario) -> dict[str, Any] | None:
    if not (clock := Clock.of(scenario.rules)).start_time:
        return None
    last_release = max(task.release or 0 for task in scenario.tasks)
    since_epoch = (clock.start.replace(tzinfo=None) - _EPOCH).total_seconds()
    return {
        "dated": clock.has_date,
        "start": since_epoch if clock.has_date else clock.after_midnight,
        "changes": clock.changes(last_release + 7 * DAY),
    }


def _etv(scenario: Scenario, track: Track, waits: Mapping[str, GateWait]) -> dict[str, Any]:
    steps = [
        [
            *(scenario.index_of[step.task.id], printable(step.gate), step.pickup, step.dropoff),
            *(round(step.load_start, _DIGITS), round(step.unload_start, _DIGITS)),
            *(round(step.tardiness, _DIGITS), round(step.unloading, _DIGITS), int(step.begun)),
            *[round(step.load_end - step.load_start, _DIGITS)] * _disturbed(step),
        ]
        for step in track.steps
    ]
    own_waits = (waits[step.task.id] for step in track.steps if step.task.id in waits)
    return {
        "drive": _travel(track.drive),
        "lift": _travel(track.lift),
        "steps": steps,
        "parkings": [[each.begin, each.end, each.position] for each in track.parkings],
        "gateWaits": _periods(period for wait in own_waits for period in wait.periods),
    }


def _disturbed(step: Step) -> bool:
    """Whether its loading has a time of its own, beside that of its unloading."""
    return step.task.unloading_time is not None


def _travel(travel: Travel) -> dict[str, Any]:
    moves = [[round(move.depart, _DIGITS), round(move.target, _DIGITS)] for move in travel.moves]
    return {**asdict(travel.axis), "origin": travel.origin, "moves": moves}


def _stays(scenario: Scenario, schedule: Schedule) -> Iterator[list[Any]]:
    """Each load in the rack: its slot, name, first second there, and the task that fetches it.

    Without stock, only those that some task stores or fetches are known.
    """
    if scenario.rules.cycle == "published":  # where no store ends at its slot
        return
    opening = scenario.stock.loads if scenario.stock else {}
    held: dict[Position, tuple[str, float]] = {slot: (load, 0.0) for load, slot in opening.items()}
    emptied: dict[Position, float] = {}
    for step in schedule.steps:
        slot = step.task.slot
        if step.task.direction == "inbound":
            if slot in held:  # a table without stock may store twice in a row
                yield _stay(slot, *held[slot], None)
            held[slot] = step.task.load or "", step.finish
        else:
            load, since = held.pop(slot, ("", emptied.get(slot, 0.0)))
            yield _stay(slot, load, since, scenario.index_of[step.task.id])
            emptied[slot] = step.finish
    for slot, (load, since) in held.items():
        yield _stay(slot, load, since, None)


def _stay(slot: Position, load: str, since: float, fetch: int | None) -> list[Any]:
    return [slot, printable(load), round(since, _DIGITS), fetch]
