"""The stopping criteria of a solver."""

import threading
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Stopping:
    """When a solver stops, how many cores it may use, and where it reports its progress."""

    seconds: float  # the time limit
    event: threading.Event | None = None  # stop once this is set
    gap_percent: float | None = None  # stop once the cost is this close to the lower bound
    on_progress: Callable[[float, float], None] | None = None  # gets the best cost and the bound
    cores: int = 1  # for searches that run in parallel

    def close_enough(self, cost: float, bound: float) -> bool:
        return self.gap_percent is not None and 100 * (cost - bound) <= self.gap_percent * bound

    def tell(self, cost: float, bound: float) -> None:
        if self.on_progress:
            self.on_progress(cost, bound)
