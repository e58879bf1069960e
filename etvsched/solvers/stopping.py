"""When a solver must hand back what it has, what it may use, and whom it tells how it goes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Stopping:
    seconds: float
    event: threading.Event | None = None
    gap_percent: float | None = None  # stop once the best is proven this close to any other
    on_progress: Callable[[float, float], None] | None = None  # gets the best cost and the bound
    cores: int = 1  # for the search of a long day

    def close_enough(self, cost: float, bound: float) -> bool:
        return self.gap_percent is not None and 100 * (cost - bound) <= self.gap_percent * bound

    def tell(self, cost: float, bound: float) -> None:
        if self.on_progress:
            self.on_progress(cost, bound)
