"""The random disturbances of one run of a shift.

Each draw is a hash of the seed, the run, and a task's id or an ETV's number. So all policies, and
all points of a sweep, meet the same ones: common random numbers.
"""

import hashlib
import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from statistics import NormalDist

from etvsched.model.disturbances import Actuals, Disturbances
from etvsched.model.scenario import Scenario
from etvsched.model.task import Task


@dataclass(frozen=True)
class Draws:
    """The disturbances of one run. By default there are none."""

    disturbances: Disturbances = Disturbances()  # noqa: RUF009 (it is frozen)
    seed: int = 0
    run: int = 1

    def of_tasks(self, scenario: Scenario) -> Actuals:
        """The true releases, and the true time of each loading and unloading."""
        tasks, disturbances = scenario.tasks, self.disturbances
        releases = list(map(self._release, tasks)) if disturbances.arrival_delay else ()
        if not disturbances.handling:
            return Actuals(releases)
        variance = math.log1p(disturbances.handling**2)
        log_factor = NormalDist(-variance / 2, math.sqrt(variance) or math.ulp(0)).inv_cdf
        handling_times = [
            (planned * math.exp(log_factor(first)), planned * math.exp(log_factor(second)))
            for task in tasks
            for planned in [scenario.handling_time(task)]
            for first, second in [self._uniform_pair("handling", task.id)]
        ]
        return Actuals(releases, handling_times)

    def of_etv(self, etv: int) -> Iterator[tuple[float, float]]:
        """For each of its breakdowns in turn, the seconds until it and those of its repair."""
        means = self.disturbances.breakdowns
        for number in count() if means else ():
            assert means
            failure, repair = self._uniform_pair("breakdown", f"{etv} {number}")
            yield -means.every * math.log(failure), -means.repair * math.log(repair)

    def _release(self, task: Task) -> float | None:
        if task.direction != "inbound":
            return task.release
        uniform, _ = self._uniform_pair("delay", task.id)
        return (task.release or 0.0) - self.disturbances.arrival_delay * math.log(uniform)

    def _uniform_pair(self, kind: str, key: str) -> tuple[float, float]:
        """Two independent numbers, strictly between 0 and 1."""
        text = f"{self.seed} {self.run} {kind} {key}".encode(errors="surrogatepass")
        first, second = struct.unpack("<QQ", hashlib.blake2b(text, digest_size=16).digest())
        return ((first >> 12) + 0.5) / 2**52, ((second >> 12) + 0.5) / 2**52
