"""The stored outcome of one trial. Its fields are part of the result folder's format."""

import json
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats

EXACT = "exact"  # stands for the solver of `solve` where an algorithm is named
GIVEN = "given"  # the same for the route that `score` was given, or the table's order


class Trial(NamedTuple):
    case: str  # a hash of the problem and the settings
    algorithm: str  # or a policy
    run: int


@dataclass(frozen=True, eq=False)
class Record:
    case: str
    algorithm: str
    run: int
    result: float
    seconds: float = 0.0
    seed: int = 0
    route: list[str] = field(default_factory=list)
    gates: list[str] = field(default_factory=list)  # one for each step of the route
    # Swarms
    evaluations: int = 0
    convergence_iteration: int = 0
    curve: Floats = field(default_factory=lambda: np.empty((0, 3)))  # iteration, evaluations, cost
    x: Floats = field(default_factory=lambda: np.empty(0))  # on a function
    # The exact solver
    lower_bound: float = 0.0
    optimal: bool = False
    time_limit: float = 0.0
    # Policies
    departures: list[float] = field(default_factory=list)
    slowest_decision: float = 0.0

    @property
    def trial(self) -> Trial:
        return Trial(self.case, self.algorithm, self.run)

    def to_line(self) -> bytes:
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return json.dumps(values, separators=(",", ":"), default=np.ndarray.tolist).encode() + b"\n"

    @classmethod
    def from_line(cls, line: bytes) -> "Record":
        """Raises ValueError for a damaged line."""
        try:
            values = json.loads(line)
            arrays = {
                "curve": np.array(values["curve"], float).reshape(-1, 3),
                "x": np.array(values["x"], float),
            }
            return cls(**{**values, **arrays, "result": float(values["result"])})
        except (KeyError, TypeError, RecursionError) as error:
            raise ValueError("not a trial record") from error
