"""Whether the ETVs can keep their outages, even with no task to do."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

from etvsched.inputs.outages.reader import OutageList
from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage, name_of, parking_place
from etvsched.model.rail import Rail
from etvsched.model.scenario import Scenario
from etvsched.model.timing.timetable import Timetable, timed

_ROUNDING = 1e-7  # s


def check_clearances(scenario: Scenario, listed: OutageList) -> Iterator[str]:
    """A message for each two ETVs that would be parked too near each other at the same time."""
    rail = Rail.of(scenario)
    for first, second in combinations(_by_begin(scenario), 2):
        if not (first.at and second.at) or first.etv == second.etv or first.end <= second.begin:
            continue
        if rail.overlap(first.etv, first.at, second.etv, second.at):
            room = abs(first.etv - second.etv) * rail.clearance
            yield (
                f"{listed.places[second]}: outages: ETV {second.etv} cannot park "
                f"{parking_place(second.at, scenario.terminal)} while ETV {first.etv} stands "
                f"{parking_place(first.at, scenario.terminal)} for {listed.named(first)}: "
                f"fleet.clearance keeps it at least {room:g} m "
                f"{'after' if second.etv > first.etv else 'before'} that one on the rail"
            )


def check_arrivals(scenario: Scenario, listed: OutageList) -> Iterator[str]:
    """A message for each outage that its ETV cannot get to in time. Clearances must be kept."""
    for outage, arrival in late_arrivals(scenario):
        assert outage.at
        yield (
            f"{listed.places[outage]}: outages: ETV {outage.etv} cannot be parked "
            f"{parking_place(outage.at, scenario.terminal)} before {arrival:.1f} s, which is too "
            f"late for {name_of(outage)}; let that begin later, or give a nearer place as at"
        )
    for first, second in pairwise(_by_begin(scenario)):
        if first.at is None and second.at and _may_be_late(scenario, first, second):
            yield (
                f"{listed.places[first]}: outages: from wherever its last task ended, the ETV may "
                f"not get to {second.at} in time for {listed.named(second)}; give this one an at"
            )


def late_arrivals(scenario: Scenario) -> list[tuple[EtvOutage, float]]:
    """The outages that an idle ETV cannot get to in time, each with its soonest arrival in s."""
    outages = {(each.etv, each.end): each for each in scenario.outages.etvs}

    def park(timetable: Timetable) -> list[tuple[EtvOutage, float]]:
        for outage in _by_begin(scenario):
            timetable.advance_to(outage.begin)
        found = zip(scenario.reservations, timetable.parkings, strict=True)
        return [
            (outages[wanted.etv, wanted.end], parking.begin)
            for wanted, parking in found
            if parking.begin > wanted.begin + _ROUNDING
        ]

    return timed(replace(scenario, tasks=(), stock=None), park, math.inf) if outages else []


def _may_be_late(scenario: Scenario, first: EtvOutage, second: EtvOutage) -> bool:
    assert second.at
    terminal = scenario.terminal
    corners = Position(1, 1, 1), Position(1, terminal.layers, terminal.columns)
    longest = max(scenario.move_time(corner, second.at) for corner in corners)
    return first.end + longest > second.begin


def _by_begin(scenario: Scenario) -> list[EtvOutage]:
    return sorted(scenario.outages.etvs, key=lambda each: each.begin)
