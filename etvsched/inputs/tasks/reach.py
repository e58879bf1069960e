"""Whether some ETV of a fleet can do each task."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from etvsched.inputs.mistakes import shown
from etvsched.model.rail import Rail, missing_overrun
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.wording import count, listed

_MOST_NAMED = 5


def check_reach(scenario: Scenario, places: Sequence[str]) -> Iterator[str]:
    if not scenario.fleet:
        return
    known: dict[object, float] = {}
    short = {}
    for index, task in enumerate(scenario.tasks):
        alike = task.direction, task.slot.column, task.zone, task.gates, task.etvs
        if alike not in known:
            known[alike] = _missing(scenario, task)
        if known[alike]:
            short[index] = scenario.fleet.overrun + known[alike]
    for index, overrun in list(short.items())[:_MOST_NAMED]:
        yield f"{places[index]}: {_describe(scenario, scenario.tasks[index], overrun)}"
    if len(short) > _MOST_NAMED:
        yield (
            f"{count(len(short) - _MOST_NAMED, 'more task')} cannot be reached; "
            f"a fleet.overrun of {_metres(max(short.values()))} serves all {len(short):,}"
        )


def _missing(scenario: Scenario, task: Task) -> float:
    if task.slot != OPEN:
        return missing_overrun(scenario, task)
    assert scenario.stock
    rail, zone = Rail.of(scenario), scenario.stock.zones.get(task.zone or "")
    first, last = (zone.first.column, zone.last.column) if zone else (1, rail.columns)

    def at_best(etv: int) -> float:
        middle = 1 + round(sum(rail.range_of(etv)) / 2 / rail.slot_width)
        slot = OPEN._replace(column=min(max(middle, first), last))
        return missing_overrun(scenario, replace(task, slot=slot, etvs=(etv,)))

    return min(map(at_best, task.etvs or rail.etvs))


def _describe(scenario: Scenario, task: Task, overrun: float) -> str:
    who = f"ETV {listed(list(map(str, task.etvs)))} cannot" if task.etvs else "no ETV can"
    slot = f"its slot {task.slot}"
    if task.slot == OPEN:
        slot = f"a slot of the zone {shown(task.zone)}" if task.zone else "a slot"
    gate = f"the gate {shown(task.gates[0])}" if len(task.gates) == 1 else "one of its gates"
    remedies = [f"raise fleet.overrun to {_metres(overrun)}", "lower fleet.clearance"]
    if task.etvs and not _missing(scenario, replace(task, etvs=())):
        remedies.append("allow another ETV in the etv column")
    if task.gates and not _missing(scenario, replace(task, gates=())):
        remedies.append("allow another gate")
    return (
        f"task {shown(task.id)}: {who} reach both {slot} and {gate}, "
        f"since each leaves room for the others on the rail; {', or '.join(remedies)}"
    )


def _metres(length: float) -> str:
    """Rounded up, so that the figure is enough."""
    return f"{math.ceil(round(length * 1000, 7)) / 1000:.12g} m"
