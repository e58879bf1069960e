"""The interface of an algorithm, and the result of one trial."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from etvsched.arrays import Floats
from etvsched.swarm.landscape import Objective
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm_settings import SwarmSettings


class CurvePoint(NamedTuple):
    """A sample of a convergence curve: the best cost after so much work."""

    iteration: int
    evaluations: int
    cost: float


@dataclass(frozen=True)
class Minimum:
    """The best point `x` (dim,) that a trial found, with its cost and the work that it took."""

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
        """Run one trial. `threads` never change the result."""

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        """Compile or load the kernels that `search` needs, without evaluating anything."""

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        """An upper estimate of a trial's memory, in bytes."""


def run_trial(
    runner: Runner, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
) -> Minimum:
    """`runner.search`, with the global generators seeded for a user's objective that is noisy."""
    if not isinstance(objective, UserFunction):
        return runner.search(objective, settings, seed, threads)
    from etvsched.swarm.external.generators import seeded_globals

    with seeded_globals(seed, wait=False):  # callers on several threads must not take turns
        return runner.search(objective, settings, seed, threads)
