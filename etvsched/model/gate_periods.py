"""When the gates can take no visit, in seconds from the start of the day."""

from collections.abc import Iterable
from typing import NamedTuple

from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.gates import Gates


class Period(NamedTuple):
    """A stretch of time."""

    begin: float
    end: float


def merged(periods: Iterable[tuple[float, float]]) -> list[Period]:
    """The same time as periods that are in order, not empty, and apart from one another."""
    union: list[Period] = []
    for begin, end in sorted(periods):
        if union and begin <= union[-1].end:
            union[-1] = Period(union[-1].begin, max(union[-1].end, end))
        elif begin < end:
            union.append(Period(begin, end))
    return union


def closed_periods(scenario: Scenario) -> dict[str, list[Period]]:
    """For each gate that has outages, when it is closed."""
    outages: dict[str, list[tuple[float, float]]] = {}
    for gate, begin, end in scenario.outages.gates:
        outages.setdefault(gate, []).append((begin, end))
    return {gate: merged(periods) for gate, periods in outages.items()}


def full_periods(scenario: Scenario, schedule: Schedule) -> dict[str, list[Period]]:
    """For each gate that needs clearing, when it has no free place.

    Such a period lasts from the end of a visit that takes the last place until one comes back.
    """
    gates = Gates(scenario, scenario.state)
    ends: dict[str, list[float]] = {gate: [] for gate in gates.frees}
    for step in schedule.steps:
        if step.gate in ends:
            loads_there = scenario.loads_at_gate(step.task)
            ends[step.gate].append(step.load_end if loads_there else step.finish)
    full = {}
    for gate, frees in gates.frees.items():
        periods = []
        for end in sorted(ends[gate]):
            frees = gates.after_visit(gate, frees, end)
            periods.append((end, gates.full_until(gate, frees)))
        full[gate] = merged(periods)
    return full
