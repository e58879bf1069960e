"""From a scenario's gates, outages and state to `RuleArrays`."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.model.rail import TIE_METRES, Rail
from etvsched.model.scenario import Scenario
from etvsched.solvers.rule_arrays import GATE, RESERVATION, RuleArrays


class _Stand(NamedTuple):
    """An ETV, counted from 1, is at x from `begin` to `end`."""

    etv: int
    x: float
    layer: int
    begin: float
    end: float
    outage: bool = False
    binds_own: bool = True  # whether that ETV's own tasks must fit around it
    binds_others: bool = True
    moving: float = 0.0  # s after `end`, for which only its lift is free to set off


def gate_ids(scenario: Scenario) -> dict[str, int]:
    """A number for each name. One that is both an entrance's and an exit's is one gate."""
    names = dict.fromkeys([*scenario.terminal.entrances, *scenario.terminal.exits])
    return {name: number for number, name in enumerate(names)}


def rule_arrays(scenario: Scenario) -> RuleArrays | None:
    """None if nothing but the other ETVs' tasks can delay an operation."""
    terminal = scenario.terminal
    if not (scenario.has_delaying_rules or scenario.state.rail):
        return None
    gates, outages = [], list[tuple[float, float]]()
    for name in gate_ids(scenario):
        first = len(outages)
        outages += sorted(each[1:] for each in scenario.outages.gates if each.gate == name)
        limits = terminal.clearing_times.get(name, 0.0), terminal.gate_places.get(name, 1)
        gates.append((*limits, first, len(outages)))
    stands = sorted(_stands(scenario), key=lambda stand: (stand.begin, stand.end))
    rows = [(each.etv - 1, each.layer, each.begin, each.end, each.outage) for each in stands]
    shape = len(stands), len(scenario.starts), terminal.columns + 1
    return RuleArrays(
        gates=np.array(gates, GATE),
        gate_outages=np.array(outages, float).reshape(-1, 2),
        reservations=np.array(rows, RESERVATION),
        separations=np.array([_gaps(scenario, stand) for stand in stands], float).reshape(shape),
        first_frees=first_frees(scenario, scenario.state.gates),
    )


def first_frees(scenario: Scenario, gates: Mapping[str, tuple[float, ...]]) -> Floats:
    """`RuleArrays.first_frees`, from `State.gates`."""
    numbers = gate_ids(scenario)
    frees = np.full((len(numbers), max([1, *scenario.terminal.gate_places.values()])), -np.inf)
    for name, times in gates.items():
        frees[numbers[name], frees.shape[1] - len(times) :] = times
    return frees


def _stands(scenario: Scenario) -> Iterator[_Stand]:
    for etv, at, begin, end, outage in scenario.reservations:
        place = (scenario.x_of(at), at.layer) if at else (0.0, 0)
        yield _Stand(etv, *place, begin, end, outage, binds_own=outage)
    state, past = scenario.state, -math.inf
    for etv, (rail, (position, free)) in enumerate(zip(state.rail, state.etvs, strict=False), 1):
        at_rest = max(state.time, rail.busy_until, rail.move.arrive if rail.move else past)
        if rail.move:
            yield _Stand(etv, rail.move.from_x, 0, past, rail.move.depart, binds_own=False)
        arrives = rail.move.arrive if rail.move else past
        yield _Stand(etv, rail.x, 0, arrives, at_rest, binds_own=False)
        # Its own next task sets off from its last begun one, or else from where it comes to rest.
        x, moving = scenario.x_of(position), 0.0
        if not rail.reservations:
            x, free = rail.x, max(state.time, rail.busy_until)
            moving = at_rest - free
        yield _Stand(etv, x, position.layer, past, free, binds_others=False, moving=moving)


def _gaps(scenario: Scenario, stand: _Stand) -> Floats:
    """(ETVs, columns + 1), as in `RuleArrays.separations`."""
    rail, drive = Rail.of(scenario), scenario.vehicle.horizontal
    beyond = np.arange(-1.0, rail.columns) * rail.slot_width - stand.x
    ranks = np.array(rail.etvs, float)[:, None] - stand.etv
    overlap = np.abs(ranks) * rail.clearance - np.sign(ranks) * beyond
    separations = np.where(
        (overlap > TIE_METRES) & stand.binds_others, drive.times(overlap), -np.inf
    )
    separations[stand.etv - 1] = stand.moving + drive.times(beyond) if stand.binds_own else -np.inf
    return separations
