"""Seeded task tables that a real rack could produce."""

import math
from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.model.layout import Position, Terminal
from etvsched.model.stock import OPEN, Stock
from etvsched.model.task import Direction, Task
from etvsched.simulation.synthetic.loads import Loads

_SHARE_IN_WAVES = 0.6
_WAVE_WIDTH = 1 / 6  # a standard deviation, as a share of the time between waves
_FLIGHT_INTERVAL = 900  # s between cut-off times
_LEAD_TIME = (1200, 3600)  # s from an outbound load's release to the flight that it may catch
_TIME_TO_STORE = 3600  # s for which an inbound load may wait


def generate_tasks(
    terminal: Terminal,
    size: int,
    inbound_share: float,
    rate: float,
    waves: int,
    seed: int,
    stock: Stock | None = None,
) -> tuple[Task, ...]:
    """`size` tasks in order of release, at `rate` an hour. A rate of 0 gives no times.

    With `stock`, they name loads and leave the slots open.
    """
    rng = np.random.default_rng(seed)
    inbound = round(size * inbound_share)
    if inbound and not terminal.entrances:
        raise InputError("the terminal has no entrance, so --inbound-share must be 0")
    if inbound < size and not terminal.exits:
        raise InputError("the terminal has no exit, so --inbound-share must be 1")
    rack = _Slots(terminal, rng) if stock is None else Loads(terminal, stock, rng)
    directions = rack.directions(inbound, size - inbound)
    releases = _releases(rng, size, 3600 * size / rate, waves).tolist() if rate else [None] * size
    tasks = []
    for number, release in enumerate(releases):
        if not rack.can_take(directions[number]):
            other = next(n for n in range(number, size) if directions[n] != directions[number])
            directions[number], directions[other] = directions[other], directions[number]
        direction = directions[number]
        due = None if release is None else _due(rng, direction, release)
        task = Task(str(number + 1), direction, OPEN, release=release, due=due)
        tasks.append(rack.take(task))
    return tuple(tasks)


def _releases(rng: np.random.Generator, size: int, length: float, waves: int) -> Floats:
    times = rng.uniform(0, length, size)
    if waves:
        peaks = rng.integers(waves, size=size) + 0.5 + rng.normal(0, _WAVE_WIDTH, size)
        in_wave = rng.random(size) < _SHARE_IN_WAVES
        times[in_wave] = np.clip(peaks[in_wave] * length / waves, 0, length)
    return np.sort(times).round()


def _due(rng: np.random.Generator, direction: Direction, release: float) -> float:
    if direction == "inbound":
        return release + _TIME_TO_STORE
    flight = math.ceil((release + rng.uniform(*_LEAD_TIME)) / _FLIGHT_INTERVAL)
    return float(flight * _FLIGHT_INTERVAL)


class _Slots:
    """Draws each task's slot, so that stores and retrievals alternate on every slot."""

    def __init__(self, terminal: Terminal, rng: np.random.Generator) -> None:
        self._rng = rng
        self._terminal = terminal
        self._gates = {*terminal.entrances.values(), *terminal.exits.values()}
        self._slots = terminal.rows * terminal.layers * terminal.columns - len(self._gates)
        self._last: dict[Position, Direction] = {}
        self._closed_to = {"inbound": 0, "outbound": 0}

    def directions(self, inbound: int, outbound: int) -> list[Direction]:
        if not self._slots or abs(inbound - outbound) > self._slots:
            raise InputError(
                f"{inbound} inbound and {outbound} outbound tasks do not fit {self._slots} slots; "
                "lower --size, or bring --inbound-share nearer to 0.5"
            )
        directions: list[Direction] = ["inbound"] * inbound
        directions += ["outbound"] * outbound
        self._rng.shuffle(directions)
        return directions

    def can_take(self, direction: Direction) -> bool:
        return self._closed_to[direction] < self._slots

    def take(self, task: Task) -> Task:
        direction = task.direction
        shape = (self._terminal.rows, self._terminal.layers, self._terminal.columns)
        while True:
            slot = Position(*(self._rng.integers(shape) + 1).tolist())
            if slot not in self._gates and self._last.get(slot) != direction:
                break
        if slot in self._last:
            self._closed_to[self._last[slot]] -= 1
        self._last[slot] = direction
        self._closed_to[direction] += 1
        return replace(task, slot=slot)
