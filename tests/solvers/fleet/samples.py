"""Fleets for tests, and the rule on pairs of operations as a plain reference."""

import random
from dataclasses import replace
from itertools import count, pairwise

from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.rail import assignments_of
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.task import Task
from etvsched.model.vehicle import Axis, Vehicle
from tests.support import random_scenario

# Columns 1 m apart, and T(d) = 1 + d from one metre on. Handling takes 10 s.
LINE = Terminal(
    1, 2, 21, 1.0, 1.0, {"in": Position(1, 1, 11)}, {"out": Position(1, 1, 12)}
)  # fmt: skip
CART = Vehicle(Axis(1.0, 1.0), Axis(1.0, 1.0), 10.0, Position(1, 1, 1))


def on_a_line(*tasks, starts=(1, 21), clearance=4.0, overrun=4.0):
    fleet = Fleet(tuple(Position(1, 1, column) for column in starts), clearance, overrun)
    return Scenario(LINE, CART, tasks, Rules(), fleet)


def store(task_id, column, **more):
    return Task(task_id, "inbound", Position(1, 1, column), **more)


def on_the_papers_rail(scenario, size):
    columns = {2: (1, 60), 3: (1, 30, 60)}[size]
    return replace(scenario, fleet=Fleet(tuple(Position(1, 1, c) for c in columns), 11.25, 22.5))


def random_fleet(seed, size, etvs=2, timed=False, **rules):
    """A small random terminal, on whose rail every task has a way."""
    rng = random.Random(f"fleet {seed}")
    scenario = random_scenario(seed, size, timed, **rules)
    terminal = scenario.terminal
    columns = sorted(rng.sample(range(1, terminal.columns + 1), etvs))
    closest = min(b - a for a, b in pairwise(columns))
    clearance = rng.uniform(0.3, 1) * closest * terminal.slot_width
    starts = tuple(Position(1, rng.randint(1, terminal.layers), column) for column in columns)
    for overrun in (rng.uniform(0, etvs * clearance), etvs * clearance):
        scenario = replace(scenario, fleet=Fleet(starts, clearance, overrun))
        if all(assignments_of(scenario, task) for task in scenario.tasks):
            break
    tasks = [
        replace(task, etvs=(rng.choice(assignments_of(scenario, task)).etv,))
        if rng.random() < 0.2
        else task
        for task in scenario.tasks
    ]
    return replace(scenario, tasks=tuple(tasks))


def apart(scenario, etv, position, other_etv, other_position):
    """The least time from the end of one operation to the start of a later one; None for any."""
    if etv == other_etv:
        return scenario.move_time(position, other_position)
    (v, here), (w, there) = sorted([(etv, position), (other_etv, other_position)])
    overlap = scenario.x_of(here) - scenario.x_of(there) + (w - v) * scenario.fleet.clearance
    return scenario.vehicle.horizontal.time(overlap) if overlap > 1e-9 else None


def start_by_pairs(scenario, done, etv, position, not_before):
    """`done` holds (ETV, position, end) for every earlier operation, and for each ETV's start."""
    gaps = ((end, apart(scenario, other, at, etv, position)) for other, at, end in done)
    return max([not_before, *(end + gap for end, gap in gaps if gap is not None)])


def starting_points(scenario):
    return list(zip(count(1), scenario.starts, scenario.state.free))


def random_plan(scenario, rng):
    """Each job's way, and a legal order of all operations."""
    ways = [rng.choice(assignments_of(scenario, task)) for task in scenario.tasks]
    left, carried, finished, jobs = set(range(len(ways))), {}, set(), []
    while left or carried:
        ready = [
            job
            for job in sorted(left)
            if ways[job].etv not in carried
            and all(a in finished for a, b in scenario.precedence if b == job)
        ]
        job = rng.choice([*ready, *carried.values()])
        jobs.append(job)
        if job in left:
            left.remove(job)
            carried[ways[job].etv] = job
        else:
            finished.add(carried.pop(ways[job].etv))
    return ways, jobs
