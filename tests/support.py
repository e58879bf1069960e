"""Scenarios for tests, built without the readers of users' files."""

import csv
import random
import time
from dataclasses import replace
from pathlib import Path

from etvsched.model.checking.checker import check
from etvsched.model.layout import Position, Terminal
from etvsched.model.rail import assignments_of
from etvsched.model.route import Route
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.task import Task
from etvsched.model.timing.timer import schedule_of
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.solvers.formulation import formulate
from etvsched.solvers.sequencing.formulation import narrow
from etvsched.solvers.sequencing.solver import SequencingSolver

ROOT = Path(__file__).parent.parent
PAPER, XINZHENG_CONFIG = ROOT / "configs/paper.yaml", ROOT / "configs/xinzheng.yaml"
PRINTED = ROOT / "etvsched/paper/tables"
PUBLISHED = {"cycle": "published", "gates": "nearest", "slot_order": "ignore"}

ENTRANCES = [(1, 5), (2, 15), (1, 20), (1, 25), (1, 30), (1, 35), (1, 40), (1, 50), (1, 60)]
EXITS = [(1, 8), (1, 18), (1, 28), (1, 38), (1, 48), (2, 53), (1, 58)]
XINZHENG = Terminal(
    rows=2,
    layers=8,
    columns=60,
    slot_width=3.75,
    slot_height=3.75,
    entrances={f"R{n}": Position(row, 1, col) for n, (row, col) in enumerate(ENTRANCES, 1)},
    exits={f"C{n}": Position(row, 1, col) for n, (row, col) in enumerate(EXITS, 1)},
)
ETV = Vehicle(Axis(2.0, 0.5), Axis(1 / 3, 0.9), 12.5, Position(1, 1, 1))


def read_csv(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def paper_scenario(**rules):
    tasks = tuple(
        Task(row["id"], row["direction"], Position(*(int(row[part]) for part in Position._fields)))
        for row in read_csv(ROOT / "etvsched/data/tasks.csv")
    )
    return Scenario(XINZHENG, ETV, tasks, Rules(**rules))


def all_positions(rows, layers, columns):
    return [
        Position(row + 1, layer + 1, column + 1)
        for row in range(rows)
        for layer in range(layers)
        for column in range(columns)
    ]


def random_day(size, seed, **rules):
    """Random tasks on the paper's terminal. On each slot, stores and retrievals alternate."""
    rng = random.Random(seed)
    gates = {*XINZHENG.entrances.values(), *XINZHENG.exits.values()}
    slots = [slot for slot in all_positions(2, 8, 60) if slot not in gates]
    full = {slot: rng.random() < 0.5 for slot in slots}
    tasks = []
    for number in range(1, size + 1):
        slot = rng.choice(slots)
        tasks.append(Task(str(number), "outbound" if full[slot] else "inbound", slot))
        full[slot] = not full[slot]
    return Scenario(XINZHENG, ETV, tuple(tasks), Rules(**rules))


def with_fixed_gates(scenario, seed):
    """Each task tied to a random gate."""
    rng = random.Random(seed)
    gates = [rng.choice(list(scenario.gates_of_kind(task))) for task in scenario.tasks]
    tasks = (replace(t, gates=(gate,)) for t, gate in zip(scenario.tasks, gates, strict=True))
    return replace(scenario, tasks=tuple(tasks))


def random_scenario(seed, size, timed=False, directions=("inbound", "outbound"), **rules):
    """A small random terminal with raised gates, gate limits, shared slots and `after`."""
    rng = random.Random(seed)
    layers, columns = rng.randint(2, 5), rng.randint(6, 30)
    places = all_positions(2, layers, columns)
    rng.shuffle(places)
    entrances = {f"R{n}": places.pop() for n in range(rng.randint(1, 3))}
    exits = {f"C{n}": places.pop() for n in range(rng.randint(1, 3))}
    terminal = Terminal(2, layers, columns, rng.uniform(1, 4), rng.uniform(1, 4), entrances, exits)
    vehicle = Vehicle(
        Axis(rng.uniform(1, 3), rng.uniform(0.3, 1)),
        Axis(rng.uniform(0.3, 1), rng.uniform(0.3, 1)),
        rng.uniform(2, 15),
        rng.choice(places),
    )
    tasks = []
    for number in range(size):
        task = Task(f"t{number}", rng.choice(directions), rng.choice(places[: 2 * size]))
        if rng.random() < 0.3:
            names = list(entrances if task.direction == "inbound" else exits)
            task = replace(task, gates=tuple(rng.sample(names, rng.randint(1, len(names)))))
        if tasks and rng.random() < 0.2:
            task = replace(task, after=(rng.choice(tasks).id,))
        if timed and rng.random() < 0.7:
            task = replace(task, release=rng.uniform(0, 50 * size))
        if timed and rng.random() < 0.7:
            task = replace(task, due=(task.release or 0) + rng.uniform(30, 60 * size))
        tasks.append(task)
    return Scenario(terminal, vehicle, tuple(tasks), Rules(**rules))


def to_problem(scenario):
    return narrow(formulate(scenario))


def to_schedule(scenario, order):
    """The checked schedule of a lone ETV's order, through the best gates."""
    return check(scenario, SequencingSolver(scenario).time(order))


def time_schedule(scenario, order, gates):
    return schedule_of(scenario, Route([scenario.ids[job] for job in order], gates))


def gate_choices(scenario, task):
    return [choice.gate for choice in assignments_of(scenario, task)]


def results_in(folder):
    """The trials of a result folder, without the one column that may differ between runs."""
    return [{**row, "seconds": None} for row in read_csv(Path(folder, "trials.csv"))]


def stored_trials(folder):
    path = Path(folder, "trials.jsonl")
    return path.read_bytes().count(b"\n") if path.exists() else 0


def wait_for(condition, seconds=180):
    """The patience is a guard against a hang, and allows for compiling."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return found
