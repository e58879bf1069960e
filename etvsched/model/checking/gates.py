"""The rules on visits to gates. A visit is the loading or the unloading at a task's gate."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from etvsched.model.checking.tasks import SECONDS, operations
from etvsched.model.outages import name_of
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step


class _Visit(NamedTuple):
    start: float
    end: float
    step: Step


def clearing(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """A visit needs a free place, and places come back one at a time."""
    terminal = scenario.terminal
    visits = _visits(scenario, schedule) if terminal.clearing_times else {}
    for gate, seconds in terminal.clearing_times.items():
        places, free = terminal.gate_places.get(gate, 1), list(scenario.state.gates.get(gate, ()))
        for start, end, step in visits.get(gate, ()):
            if len(free) >= places and start < free[-places] - SECONDS and not step.begun:
                yield (
                    f"task {step.task.id!r} visits gate {gate!r} at {start:.3f} s, "
                    f"but that has no free place until {free[-places]:.3f} s"
                )
            free.append(max([end, *free[-1:]]) + seconds)


def gate_outages(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """No visit overlaps an outage of its gate."""
    visits = _visits(scenario, schedule) if scenario.outages.gates else {}
    for outage in scenario.outages.gates:
        for start, end, step in visits.get(outage.gate, ()):
            if start < outage.end - SECONDS and end > outage.begin + SECONDS and not step.begun:
                yield f"task {step.task.id!r} is handled during {name_of(outage)}"


def _visits(scenario: Scenario, schedule: Schedule) -> dict[str, list[_Visit]]:
    """Of each gate, by their starts."""
    visits = defaultdict(list)
    for step in schedule.steps:
        _, start, end = operations(scenario, step)[not scenario.loads_at_gate(step.task)]
        visits[step.gate].append(_Visit(start, end, step))
    return {gate: sorted(own, key=lambda visit: visit[:2]) for gate, own in visits.items()}
