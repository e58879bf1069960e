"""The loads of a synthetic table that leaves its slots open."""

import math
from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np

from etvsched.errors import InputError
from etvsched.model.layout import Position, Terminal
from etvsched.model.stock import Stock
from etvsched.model.task import Direction, Task

# Stores run this many tasks ahead of retrievals, so that loads lie in the rack for hours.
_HEAD_START, _MOST_HEAD_START = 100, 0.25  # the latter as a share of all tasks


class Loads:
    """Draws each task's load. A new load gets the zone of a free slot that is drawn at random."""

    def __init__(self, terminal: Terminal, stock: Stock, rng: np.random.Generator) -> None:
        def zone_of(slot: Position) -> str | None:
            return next((name for name, zone in stock.zones.items() if slot in zone), None)

        self._rng = rng
        self._lying = [(load, zone_of(slot)) for load, slot in stock.loads.items()]
        self._free = Counter[str | None]()
        for name, zone in stock.zones.items():
            sides = zip(zone.first, zone.last, strict=True)
            self._free[name] = math.prod(last - first + 1 for first, last in sides)
        self._free[None] = terminal.rows * terminal.layers * terminal.columns - self._free.total()
        self._free.subtract(map(zone_of, {*terminal.entrances.values(), *terminal.exits.values()}))
        self._free.subtract(zone for _, zone in self._lying)
        names = (f"ULD{number:05}" for number in count(1))
        self._new_names = (name for name in names if name not in stock.loads)

    def directions(self, inbound: int, outbound: int) -> list[Direction]:
        """So many directions in a random order. Raises InputError if they do not fit the rack."""
        lying, free = len(self._lying), self._free.total()
        if outbound > inbound + lying:
            raise InputError(
                f"{outbound} retrievals need more loads than the {inbound} that are stored and the "
                f"{lying} in stock; raise --inbound-share, or set stock"
            )
        if inbound > outbound + free or not lying + free:
            raise InputError(
                f"{inbound} inbound and {outbound} outbound tasks do not fit {free} free slots; "
                "lower --size, or bring --inbound-share nearer to 0.5"
            )
        turns = self._rng.random(inbound + outbound)
        turns[inbound:] += min(_HEAD_START / len(turns), _MOST_HEAD_START)
        return ["inbound" if task < inbound else "outbound" for task in np.argsort(turns)]

    def can_take(self, direction: Direction) -> bool:
        return bool(self._free.total() if direction == "inbound" else self._lying)

    def take(self, task: Task) -> Task:
        """The task with a load, which is entered as stored or fetched."""
        if task.direction == "outbound":
            load, zone = self._lying.pop(self._rng.integers(len(self._lying)))
            self._free[zone] += 1
            return replace(task, load=load)
        up_to = np.cumsum(list(self._free.values()))
        zone = list(self._free)[np.searchsorted(up_to, self._rng.integers(up_to[-1]), "right")]
        self._free[zone] -= 1
        self._lying.append((next(self._new_names), zone))
        return replace(task, load=self._lying[-1][0], zone=zone)
