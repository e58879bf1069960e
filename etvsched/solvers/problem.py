"""A fleet's scenario as arrays, for the searches and the policies.

In these arrays the ETVs are counted from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats, Ints
from etvsched.model.layout import Position
from etvsched.model.rail import TIE_METRES, Rail, Way, ways_of
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task
from etvsched.model.vehicle import Axis

Records = NDArray[Any]

# A mode is a job through one of its gates.
MODE = np.dtype(
    [
        ("gate", "i8"),  # its place among the terminal's entrances, or exits
        ("etvs", "i8"),  # bit v is set if ETV v may, and can, do it
        ("from_layer", "i8"),
        ("from_column", "i8"),
        ("to_layer", "i8"),
        ("to_column", "i8"),
    ]
)
# An ETV's last operation, or its start, and when that ends.
STATION = np.dtype([("layer", "i8"), ("column", "i8"), ("free", "f8")])


class Kinematics(NamedTuple):
    """Seconds, by differences of either sign: a negative index counts from the end."""

    lift: Floats  # [layers]
    drive: Floats  # [columns]
    apart: Floats  # [ETVs, columns] between the operations of two ETVs; -inf if they cannot clash
    handling: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Kinematics":
        terminal, vehicle, rail = scenario.terminal, scenario.vehicle, Rail.of(scenario)
        ranks, metres = (
            _differences(rail.size)[:, None],
            _differences(rail.columns) * rail.slot_width,
        )
        overlap = np.abs(ranks) * rail.clearance - np.sign(ranks) * metres
        return cls(
            lift=_times(vehicle.vertical, _differences(terminal.layers) * terminal.slot_height),
            drive=_times(vehicle.horizontal, metres),
            apart=np.where(overlap > TIE_METRES, _times(vehicle.horizontal, overlap), -np.inf),
            handling=float(vehicle.handling_time),
        )

    def travel(self, layers: Ints, columns: Ints) -> Floats:
        return np.maximum(self.lift[layers], self.drive[columns])


@dataclass(frozen=True, eq=False)
class Problem:
    """The modes of a job share their origin or their destination, as in `sequencing.Problem`."""

    kinematics: Kinematics
    stations: Records  # (ETVs,) of STATION
    modes: Records  # of MODE
    first_mode: Ints  # (n + 1,)
    precedence: Ints  # (pairs, 2) earlier job, later job
    release: Floats  # (n,)
    due: Floats  # (n,) infinite when there is none
    lateness_weight: float

    @property
    def size(self) -> int:
        return len(self.release)

    @property
    def etvs(self) -> int:
        return len(self.stations)

    @property
    def waits_count(self) -> bool:
        return bool((self.release > 0).any())

    @property
    def timed(self) -> bool:
        return self.waits_count or (self.lateness_weight > 0 and bool(np.isfinite(self.due).any()))

    @cached_property
    def job_of_mode(self) -> Ints:
        return np.repeat(np.arange(self.size), np.diff(self.first_mode))

    @cached_property
    def durations(self) -> Floats:
        """Of each mode: the load, the ride and the unload."""
        modes, kinematics = self.modes, self.kinematics
        layers = modes["to_layer"] - modes["from_layer"]
        columns = modes["to_column"] - modes["from_column"]
        return kinematics.travel(layers, columns) + 2 * kinematics.handling

    @property
    def etvs_of_job(self) -> Ints:
        return np.bitwise_or.reduceat(self.modes["etvs"], self.first_mode[:-1])

    def least_of_job(self, of_modes: Floats) -> Floats:
        return np.minimum.reduceat(of_modes, self.first_mode[:-1])

    def arrivals(self, etv: int) -> Floats:
        """When an ETV could be at the origin of each mode; infinite where it may not do that."""
        station, modes = self.stations[etv], self.modes
        layers = modes["from_layer"] - station["layer"]
        columns = modes["from_column"] - station["column"]
        arrivals = station["free"] + self.kinematics.travel(layers, columns)
        arrivals = np.maximum(arrivals, self.clear_from(etv, modes["from_column"]))
        return np.where(modes["etvs"] >> etv & 1, arrivals, np.inf)

    def clear_from(self, etv: int, columns: Ints) -> Floats:
        """When the other ETVs can have made room for it at each of these columns."""
        others = self.stations[:, None]
        ranks = etv - np.arange(self.etvs)[:, None]
        return (others["free"] + self.kinematics.apart[ranks, columns - others["column"]]).max(0)

    def mode_of(self, job: int, gate: int, etv: int) -> int | None:
        for mode in range(self.first_mode[job], self.first_mode[job + 1]):
            if self.modes["gate"][mode] == gate and self.modes["etvs"][mode] >> etv & 1:
                return mode
        return None

    def only(self, jobs: Ints) -> "Problem":
        """These jobs, numbered in this order."""
        counts = np.diff(self.first_mode)[jobs]
        first_mode = np.append(0, np.cumsum(counts))
        modes = np.repeat(self.first_mode[jobs] - first_mode[:-1], counts) + np.arange(counts.sum())
        renumbered = np.full(self.size, -1)
        renumbered[jobs] = np.arange(len(jobs))
        pairs = renumbered[self.precedence]
        return replace(
            self,
            modes=self.modes[modes],
            first_mode=first_mode,
            precedence=pairs[(pairs >= 0).all(axis=1)],
            release=self.release[jobs],
            due=self.due[jobs],
        )


class Formulator:
    """Makes problems on one terminal, and remembers the modes of each kind of task."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._kinematics = scenario, Kinematics.of(scenario)
        self._modes: dict[tuple[object, ...], bytes] = {}

    def problem(self, tasks: Sequence[Task], precedence: Sequence[Sequence[int]]) -> Problem:
        """Job j is `tasks[j]`. Each has a slot, and a way."""
        modes = [self._modes_of(task) for task in tasks]
        return Problem(
            kinematics=self._kinematics,
            stations=stations_at(self._scenario.starts, [0.0] * len(self._scenario.starts)),
            modes=np.frombuffer(bytearray().join(modes), MODE),
            first_mode=np.cumsum([0, *map(len, modes)]) // MODE.itemsize,
            precedence=np.array(precedence, np.int64).reshape(-1, 2),
            release=np.array([task.release or 0.0 for task in tasks], float),
            due=np.array([np.inf if task.due is None else task.due for task in tasks], float),
            lateness_weight=float(self._scenario.rules.lateness_weight),
        )

    def _modes_of(self, task: Task) -> bytes:
        kind = task.direction, task.slot.layer, task.slot.column, task.gates, task.etvs
        if kind not in self._modes:
            etvs: dict[str, int] = {}
            for way in ways_of(self._scenario, task):
                etvs[way.gate] = etvs.get(way.gate, 0) | 1 << way.etv - 1
            rows = [
                (gate, etvs[name], *origin[1:], *destination[1:])
                for gate, name in enumerate(self._scenario.gates_of_kind(task))
                if name in etvs
                for origin, destination in [self._scenario.ends(task, name)]
            ]
            self._modes[kind] = np.array(rows, MODE).tobytes()
        return self._modes[kind]


def formulate(scenario: Scenario) -> Problem:
    return Formulator(scenario).problem(scenario.tasks, scenario.precedence)


def stations_at(places: Sequence[Position], free: Sequence[float]) -> Records:
    rows = [(place.layer, place.column, time) for place, time in zip(places, free, strict=True)]
    return np.array(rows, STATION)


def way_of(scenario: Scenario, task: Task, etv: int, gate: int) -> Way:
    return Way(etv + 1, list(scenario.gates_of_kind(task))[gate])


def _differences(count: int) -> Ints:
    return np.append(np.arange(count), np.arange(1 - count, 0))


def _times(axis: Axis, distances: NDArray[np.floating[Any]]) -> Floats:
    """`Axis.time` of many."""
    distances = np.abs(distances)
    return np.where(
        distances <= axis.speed * axis.speed / axis.acceleration,
        2 * np.sqrt(distances / axis.acceleration),
        axis.speed / axis.acceleration + distances / axis.speed,
    )
