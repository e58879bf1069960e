"""One trial of one algorithm on one objective."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from etvsched.algorithms import runner_of
from etvsched.arrays import Floats
from etvsched.swarm.landscape import Objective
from etvsched.swarm_settings import RulesName, SwarmSettings


class CurvePoint(NamedTuple):
    iteration: int
    evaluations: int
    cost: float


@dataclass(frozen=True)
class Minimum:
    """The best point that a trial found."""

    x: Floats
    cost: float
    iterations: int
    evaluations: int
    convergence_iteration: int
    seconds: float
    curve: tuple[CurvePoint, ...]
    outside: int = 0  # evaluations that a user's algorithm spent outside the bounds


class Runner(Protocol):
    """An algorithm, ready to run trials."""

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        """Minimise. `threads` never change the result."""

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        """Compile or load the kernels that `search` needs, without evaluating anything."""

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        """A trial's bytes, at most."""


def search(
    objective: Objective, algorithm: str, settings: SwarmSettings, seed: int, threads: int = 1
) -> Minimum:
    runner: Runner = runner_of(algorithm)
    return runner.search(objective, settings, seed, threads)


def warm_up(objective: Objective, algorithm: str, rules: RulesName = "standard") -> None:
    runner_of(algorithm).warm_up(objective, SwarmSettings(rules=rules))
