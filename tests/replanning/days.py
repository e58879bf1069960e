"""Seeded days, a plan for each, and random news."""

import os
import random
from dataclasses import replace

from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage, GateOutage
from etvsched.model.previous import PlannedTask, PreviousPlan
from etvsched.model.rail import Rail
from tests.rules.samples import with_all_rules
from tests.solvers.fleet.samples import random_fleet
from tests.solvers.slots.racks import tight_rack, with_fleet
from tests.support import random_scenario

SEEDS = range(int(os.environ.get("ETVSCHED_SEEDS", "2")))  # more, for a harder test
KINDS = [(etvs, stock, rules) for etvs in (1, 2, 3) for stock in (0, 1) for rules in (0, 1)]


def day(seed, size, etvs, stock=False, rules=False):
    timed = seed % 4 != 3
    if stock:
        scenario = with_fleet(tight_rack(seed, size, timed, named=0), etvs)
    elif etvs > 1:
        scenario = random_fleet(seed, size, etvs, timed)
    else:
        scenario = random_scenario(seed, size, timed)
    return with_all_rules(scenario, seed) if rules else scenario


def told(schedule, with_motions=True):
    """The schedule as the reader of its files would give it."""
    tasks, route = tuple(map(PlannedTask.of, schedule.steps)), schedule.route
    return PreviousPlan(tasks, schedule.motions if with_motions else None, route.now, route.begun)


def with_news(scenario, begun, now, rng: random.Random, outages=True):
    """Some tasks are late, urgent or cancelled, one is new, and a gate or an ETV may stop."""
    needed = {earlier for task in scenario.tasks for earlier in task.after}
    tasks = []
    for task in scenario.tasks:
        draw = 1 if task.id in begun else rng.random()
        if draw < 0.2:
            task = replace(task, release=now + rng.uniform(0, 200))
        elif draw < 0.4:
            task = replace(task, due=now + rng.uniform(30, 200))
        elif draw < 0.5 and task.id not in needed and _leaves_room(scenario, task):
            continue
        tasks.append(task)
    if not scenario.stock:
        model = rng.choice(scenario.tasks)
        tasks.append(replace(model, id=f"new at {now}", after=(), release=None, due=now + 150))
    elif idle := sorted(scenario.stock.loads.keys() - {task.load for task in tasks}):
        slot, fields = scenario.stock.loads[idle[0]], {"gates": (), "after": (), "zone": None}
        new = replace(tasks[0], id=f"new at {now}", direction="outbound", slot=slot, **fields)
        tasks.append(replace(new, load=idle[0]))
    scenario = replace(scenario, tasks=tuple(tasks))
    return _with_an_outage(scenario, now, rng) if outages else scenario


def _leaves_room(scenario, task):
    """Whether all other tasks can still be done if this one is cancelled."""
    last = [each for each in scenario.tasks if each.load == task.load][-1]
    return not scenario.stock or (task == last and task.direction == "inbound")


def _with_an_outage(scenario, now, rng):
    terminal, rail, known = scenario.terminal, Rail.of(scenario), scenario.outages
    begin, draw = max(now + rng.uniform(-20, 30), 1), rng.random()
    end = begin + rng.uniform(10, 150)
    if draw < 0.3:
        gate = rng.choice([*terminal.entrances, *terminal.exits])
        known = replace(known, gates=(*known.gates, GateOutage(gate, begin, end)))
    elif draw < 0.7 and all(
        each.end + 200 < begin or end + 200 < each.begin for each in known.etvs
    ):
        etv = rng.choice(rail.etvs)
        spots = [Position(1, rng.randint(1, terminal.layers), c + 1) for c in range(rail.columns)]
        at = rng.choice([spot for spot in spots if rail.reaches(etv, spot)])
        known = replace(known, etvs=(*known.etvs, EtvOutage(etv, begin, end, at)))
    return replace(scenario, outages=known)
