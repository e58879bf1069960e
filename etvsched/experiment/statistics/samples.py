"""Summaries and tests that hold from 1e-300 to 1e+300, for one run, and for equal results."""

import math
import statistics
from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from itertools import combinations, count
from typing import NamedTuple

import numpy as np

from etvsched.experiment.statistics.rank_tests import mann_whitney, ranks

SIGNIFICANCE = 0.05


class Comparison(NamedTuple):
    """The Mann–Whitney test of two algorithms on one problem."""

    algorithm_a: str
    algorithm_b: str
    u: float  # the pairs of runs in which a is lower, ties counting half
    p_value: float
    p_holm: float
    effect_size: float  # Vargha and Delaney's A: the chance that a run of a is lower than one of b
    better: str  # empty unless significant


def mean(values: Sequence[float]) -> float:
    """The mean, computed in exact fractions, which neither overflow nor underflow."""
    return math.inf if math.inf in values else float(statistics.mean(values))


def std(values: Sequence[float]) -> float:
    """The sample standard deviation, and 0 for a single run."""
    if len(set(values)) == 1:
        return 0.0
    try:
        return statistics.stdev(values) if all(map(math.isfinite, values)) else math.inf
    except OverflowError:
        return math.inf


def variance(values: Sequence[float]) -> Decimal:
    """The sample variance, as a decimal: the square of a spread of 1e-250 is no float."""
    spread = Decimal(std(values))
    return Context(prec=17).multiply(spread, spread)


def gap_percent(cost: float, lower_bound: float) -> float:
    """How far a cost lies above a lower bound, in percent of the bound."""
    if without_noise(cost) <= without_noise(lower_bound):
        return 0.0
    return 100 * (cost - lower_bound) / abs(lower_bound) if lower_bound else math.inf


def compare(results: Mapping[str, Sequence[float]]) -> list[Comparison]:
    """Two-sided Mann–Whitney tests of every pair, with Holm's correction over the pairs."""
    samples = {name: [*map(without_noise, values)] for name, values in results.items()}
    tests = [(a, b, *mann_whitney(samples[a], samples[b])) for a, b in combinations(samples, 2)]
    comparisons = []
    for (a, b, u, p_value), p_holm in zip(tests, holm([test[3] for test in tests]), strict=True):
        effect = u / (len(samples[a]) * len(samples[b]))
        better = "" if p_holm >= SIGNIFICANCE else a if effect > 0.5 else b
        comparisons.append(Comparison(a, b, u, p_value, p_holm, effect, better))
    return comparisons


def fewest_runs(algorithms: int) -> int:
    """With fewer runs of each, `compare` finds nothing, though one algorithm wins every run."""
    pairs = math.comb(algorithms, 2)
    return next(n for n in count(1) if 2 * pairs / math.comb(2 * n, n) < SIGNIFICANCE)


def holm(p_values: Sequence[float]) -> list[float]:
    """The p-values adjusted for multiple tests by Holm's step-down method."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    scaled = np.take(p_values, order) * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return list(adjusted.tolist())


def mean_ranks(means: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """Each algorithm's rank by mean result, averaged over the problems. 1 is best; ties share."""
    names = list(means[0])
    table = [[without_noise(problem[name]) for name in names] for problem in means]
    return dict(zip(names, np.mean([*map(ranks, table)], axis=0).tolist(), strict=True))


def without_noise(value: float) -> float:
    """The value to 12 digits, so that rounding errors do not decide a rank."""
    return float(f"{value:.11e}")
