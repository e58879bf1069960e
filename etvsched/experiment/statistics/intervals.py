"""Means with their 95% confidence intervals, by Student's t."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from etvsched.experiment.statistics.samples import SIGNIFICANCE, mean, std, without_noise


class Estimate(NamedTuple):
    """The mean of independent runs. One run gives no interval."""

    mean: float
    low: float | None
    high: float | None
    runs: int

    @property
    def could_be_zero(self) -> bool:
        """Whether chance may explain it."""
        return self.low is None or self.high is None or self.low <= 0 <= self.high


def estimate(values: Sequence[float]) -> Estimate:
    from scipy.special import stdtrit  # slow to import

    centre, runs = mean(values), len(values)
    if runs < 2:
        return Estimate(centre, None, None, runs)
    half = float(stdtrit(runs - 1, 1 - SIGNIFICANCE / 2)) * std(values) / math.sqrt(runs)
    return Estimate(centre, centre - half, centre + half, runs)


def paired_difference(a: Mapping[int, float], b: Mapping[int, float]) -> Estimate | None:
    """Of a − b, over the runs that both have, each given by its number. None if there are none."""
    differences = [without_noise(a[run]) - without_noise(b[run]) for run in a if run in b]
    return estimate(differences) if differences else None
