"""Small racks with stock, and their optimum by trying everything."""

import math
import random
from dataclasses import replace
from functools import cache

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.stock import OPEN, Stock, Zone
from etvsched.model.task import Task
from etvsched.model.vehicle import Axis, Vehicle
from tests.support import all_positions, gate_choices


def store(name, load, **fields):
    return Task(name, "inbound", fields.pop("slot", OPEN), load=load, **fields)


def fetch(name, load, **fields):
    return Task(name, "outbound", fields.pop("slot", OPEN), load=load, **fields)


def at(column):
    return Position(1, 1, column)


def shelf(tasks, columns=6, loads=None, zones=None, **rules):
    """One layer, entered at column 1 and left at the last. n columns take n + 1 s; handling 1 s."""
    terminal = Terminal(1, 1, columns, 1.0, 1.0, {"in": at(1)}, {"out": at(columns)})
    vehicle = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 1.0, at(1))
    loads = loads or {}
    tasks = [replace(t, slot=loads[t.load]) if t.load in loads else t for t in tasks]
    return Scenario(
        terminal, vehicle, tuple(tasks), Rules(**rules), None, Stock(loads, zones or {})
    )


def with_fleet(scenario, etvs, overrun=None):
    """A column apart at least. By default the rail is long enough for each to reach everything."""
    if etvs == 1:
        return scenario
    width, last = scenario.terminal.slot_width, scenario.terminal.columns
    starts = tuple(at(1 + number * (last - 1) // (etvs - 1)) for number in range(etvs))
    fleet = Fleet(starts, width, (etvs - 1) * width if overrun is None else overrun)
    return replace(scenario, fleet=fleet, vehicle=replace(scenario.vehicle, start=starts[0]))


def zone_of(scenario, slot):
    return next((name for name, zone in scenario.stock.zones.items() if slot in zone), None)


def slots_of(scenario):
    terminal = scenario.terminal
    gates = {*terminal.entrances.values(), *terminal.exits.values()}
    every = all_positions(terminal.rows, terminal.layers, terminal.columns)
    return [slot for slot in every if slot not in gates]


def tight_rack(seed, size=6, timed=False, linked=0.15, named=0.15, **rules):
    """Ten slots with a zone, nearly full. The tasks can be done in the order of their ids.

    Some have their slot `named`, or one gate, or come `after` another; some loads come back.
    """
    rng = random.Random(seed)
    rows, layers, columns = rng.choice([(1, 2, 7), (2, 1, 7)])
    places = rng.sample(all_positions(rows, layers, columns), 4)
    gates = dict(zip(["R1", "R2"], places, strict=False)), {"C1": places[2], "C2": places[3]}
    terminal = Terminal(rows, layers, columns, rng.uniform(2, 9), rng.uniform(2, 5), *gates)
    vehicle = Vehicle(Axis(2.0, 0.5), Axis(0.4, 0.9), rng.uniform(1, 9), rng.choice(places))
    first = rng.randint(1, 6)
    zones = {"cold": Zone(Position(1, 1, first), Position(rows, layers, first + 1))}
    empty = Scenario(terminal, vehicle, (), Rules(**rules), None, Stock({}, zones))
    slots = slots_of(empty)
    opening = {f"old{n}": slot for n, slot in enumerate(rng.sample(slots, rng.randint(7, 10)))}

    lying, known, gone, tasks = dict(opening), set(opening), [], []
    for number in range(size):
        free = [slot for slot in slots if slot not in lying.values()]
        if free and rng.random() < 0.6:
            load = gone.pop() if gone and rng.random() < 0.3 else f"new{number}"
            lying[load] = slot = rng.choice(free)
            known = known | {load} if rng.random() < named else known - {load}
            task = store(f"t{number}", load)
        else:
            recent = [load for load in lying if load.startswith("new")]
            load = rng.choice(recent if recent and rng.random() < 0.5 else list(lying))
            slot, task = lying.pop(load), fetch(f"t{number}", load)
            gone.append(load)
        task = replace(task, slot=slot if load in known else OPEN, zone=zone_of(empty, slot))
        if rng.random() < 0.3:
            task = replace(task, gates=(rng.choice(list(empty.gates_of_kind(task))),))
        if tasks and rng.random() < linked:
            task = replace(task, after=(rng.choice(tasks).id,))
        if timed and rng.random() < 0.7:
            task = replace(task, release=rng.uniform(0, 30 * size))
        if timed and rng.random() < 0.7:
            task = replace(task, due=(task.release or 0) + rng.uniform(20, 30 * size))
        tasks.append(task)
    return replace(empty, tasks=tuple(tasks), stock=Stock(opening, zones))


def exhaustive_optimum(scenario):
    """Over every order, gate and slot, straight from the rules. Infinite if there is none."""
    tasks, slots, move = scenario.tasks, slots_of(scenario), cache(scenario.move_time)

    def may_start(task, left, lying):
        ahead = [other for other in left if tasks.index(other) < tasks.index(task)]
        if any(other.id in task.after for other in left):
            return False
        if any((other.load, other.direction) == (task.load, task.direction) for other in ahead):
            return False
        listed = scenario.rules.slot_order == "listed" and task.slot != OPEN
        if listed and any((o.slot, o.direction) == (task.slot, "inbound") for o in ahead):
            return False
        return (task.load in lying) == (task.direction == "outbound")

    def slots_for(task, lying):
        if task.direction == "outbound":
            return [lying[task.load]]
        fitting = [s for s in slots if zone_of(scenario, s) == task.zone and task.slot in (s, OPEN)]
        return [slot for slot in fitting if slot not in lying.values()]

    def best(left, lying, here, clock):
        costs = [math.inf if left else clock]
        for task in (task for task in left if may_start(task, left, lying)):
            rest = [other for other in left if other is not task]
            for slot in slots_for(task, lying):
                placed = replace(task, slot=slot)
                then = {load: place for load, place in lying.items() if load != task.load}
                then |= {task.load: slot} if task.direction == "inbound" else {}
                for gate in gate_choices(scenario, placed):
                    pick, drop = scenario.ends(placed, gate)
                    loading = max(clock + move(here, pick), task.release or 0)
                    end = loading + move(pick, drop) + 2 * scenario.vehicle.handling_time
                    late = 0 if task.due is None else max(end - task.due, 0)
                    costs.append(
                        scenario.rules.lateness_weight * late + best(rest, then, drop, end)
                    )
        return min(costs)

    return best(list(tasks), scenario.stock.loads, scenario.starts[0], scenario.state.free[0])
