"""The time that the ETVs lose at the gates, as figures, a table and a sentence."""

import math
from collections import Counter

from etvsched.model.delays import GateWait, gate_waits
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.schedule.clock import duration, part_of
from etvsched.report.table import Row, Table
from etvsched.wording import count, listed

_MAX_GATES_NAMED = 3
_NOTE = (
    "Time lost: an ETV could load or unload, but the gate has no free place (full), or an outage "
    "is in the way (closed). A detour to another gate is not counted."
)


def waits_by_gate(scenario: Scenario, schedule: Schedule) -> dict[str, list[GateWait]]:
    """Every gate, with the waits at it."""
    terminal = scenario.terminal
    waits: dict[str, list[GateWait]] = {gate: [] for gate in terminal.entrances | terminal.exits}
    for wait in gate_waits(scenario, schedule).values():
        waits[wait.gate].append(wait)
    return waits


def time_lost(scenario: Scenario, schedule: Schedule) -> dict[str, float]:
    """Every gate, with the seconds for which ETVs wait at it."""
    waits = waits_by_gate(scenario, schedule)
    return {gate: math.fsum(wait.seconds for wait in waits[gate]) for gate in waits}


def total_time_lost(scenario: Scenario, schedule: Schedule) -> Row:
    """The `waiting_for_gates` cell of a summary, or nothing if no gate is ever full or closed."""
    if not scenario.restricted_gates:
        return {}
    return {"waiting_for_gates": math.fsum(time_lost(scenario, schedule).values())}


def gate_table(scenario: Scenario, schedule: Schedule) -> Table:
    """The tasks through each gate and, if a gate can be full or closed, the time lost there."""
    tasks = Counter(step.gate for step in schedule.steps)
    rows = [
        {
            "gate": gate,
            "tasks": tasks[gate],
            "tasks_held_up": len(waits),
            "time_lost": math.fsum(wait.seconds for wait in waits),
            "while_full": math.fsum(wait.while_full for wait in waits),
            "while_closed": math.fsum(wait.while_closed for wait in waits),
        }
        for gate, waits in waits_by_gate(scenario, schedule).items()
    ]
    if not scenario.restricted_gates:
        return Table.of("Load on each gate", rows, ("gate", "tasks"))
    return Table.of("Load and time lost at each gate (s)", rows).styled(".1f", _NOTE)


def gate_findings(scenario: Scenario, schedule: Schedule) -> list[str]:
    """A sentence on how long the ETVs wait for gates and where, if any can be full or closed."""
    if not scenario.restricted_gates:
        return []
    if not (waits := gate_waits(scenario, schedule).values()):
        return ["No ETV has to wait for a gate."]
    lost: dict[str, float] = {}
    for wait in waits:
        lost[wait.gate] = lost.get(wait.gate, 0.0) + wait.seconds
    worst = sorted(lost, key=lost.__getitem__, reverse=True)[:_MAX_GATES_NAMED]
    total, closed = math.fsum(lost.values()), math.fsum(wait.while_closed for wait in waits)
    shares = listed([f"{part_of(total, lost[gate])} at {gate}" for gate in worst])
    where = f" at {worst[0]}" if len(lost) == 1 else f", of which {shares}"
    cause = "full" if not closed else "closed" if math.isclose(closed, total) else "full or closed"
    return [
        f"{cause.capitalize()} gates hold up {count(len(waits), 'task')}. "
        f"The {'ETVs lose' if scenario.fleet else 'ETV loses'} {duration(total)}{where}."
        + f" Outages cause {part_of(total, closed)} of the loss."
        * (cause == "full or closed")
    ]
