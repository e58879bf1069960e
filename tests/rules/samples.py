"""Small random terminals under every rule at once."""

import random
from dataclasses import replace

from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage, GateOutage, Outages
from etvsched.model.rail import Rail
from tests.solvers.fleet.samples import random_fleet
from tests.support import random_scenario


def with_all_rules(scenario, seed, span=None):
    """The outages begin within `span` seconds. An ETV has time to park, and each parks alone."""
    rng, terminal, rail = random.Random(f"rules {seed}"), scenario.terminal, Rail.of(scenario)
    span, names = span or 45 * len(scenario.tasks), [*terminal.entrances, *terminal.exits]
    clearing = {name: rng.uniform(10, 120) for name in names if rng.random() < 0.8}
    places = {name: 2 for name in names if rng.random() < 0.3}
    gates = [GateOutage(rng.choice(names), at, at + rng.uniform(20, 150)) for at in (0, span / 2)]
    corner = Position(1, terminal.layers, terminal.columns)
    way = 2 * scenario.move_time(Position(1, 1, 1), corner) * rail.size
    etvs, begin = [], way + rng.uniform(0, span / 2)
    for _ in range(2):
        etv, end = rng.choice(rail.etvs), begin + rng.uniform(10, 150)
        spots = [Position(1, rng.randint(1, terminal.layers), c + 1) for c in range(rail.columns)]
        at = rng.choice([spot for spot in spots if rail.reaches(etv, spot)])
        etvs.append(EtvOutage(etv, begin, end, at if rail.size > 1 or rng.random() < 0.5 else None))
        begin = end + way + rng.uniform(0, span / 2)
    tasks = tuple(
        replace(
            task,
            handling_time=rng.choice([None, rng.uniform(1, 25)]),
            priority=rng.choice([1.0, 0.2, 3.0]),
        )
        for task in scenario.tasks
    )
    return replace(
        scenario,
        terminal=replace(terminal, clearing_times=clearing, gate_places=places),
        tasks=tasks,
        rules=replace(scenario.rules, safety_margin=rng.choice([0.0, 30.0, 90.0])),
        outages=Outages(tuple(gates), tuple(etvs)),
    )


def ruled_day(seed, size, etvs):
    timed = seed % 4 != 3
    plain = (
        random_fleet(seed, size, etvs, timed) if etvs > 1 else random_scenario(seed, size, timed)
    )
    return with_all_rules(plain, seed)
