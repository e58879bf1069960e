"""Algorithms compared across functions, each function giving one mean result for each.

The methods are those that Demšar recommends (JMLR 7, 2006).
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.experiment.statistics.rank_tests import ranks, signed_rank
from etvsched.experiment.statistics.samples import SIGNIFICANCE, holm, without_noise

Means = Sequence[Mapping[str, float]]  # for each function, by algorithm


class Friedman(NamedTuple):
    functions: int
    algorithms: int
    chi_square: float  # corrected for ties
    p_value: float
    critical_difference: float  # Nemenyi's, between two mean ranks


class PairedTest(NamedTuple):
    algorithm_a: str
    algorithm_b: str
    p_value: float
    p_holm: float
    better: str  # empty unless significant


def friedman(means: Means) -> Friedman:
    """Friedman's test of whether the algorithms' mean ranks differ."""
    from scipy.special import chdtrc

    table = np.array([ranks(row) for row in _table(means)])
    n, k = table.shape
    spread = ((table - (k + 1) / 2) ** 2).sum()
    between = ((table.sum(axis=0) - n * (k + 1) / 2) ** 2).sum()
    chi_square = float((k - 1) * between / spread) if spread else 0.0
    difference = _range_quantile(k) * math.sqrt(k * (k + 1) / (12 * n))
    return Friedman(n, k, chi_square, float(chdtrc(k - 1, chi_square)), difference)


def paired_tests(means: Means) -> list[PairedTest]:
    """Wilcoxon's signed-rank test of every pair, with Holm's correction over the pairs."""
    columns = dict(zip(means[0], _table(means).T.tolist(), strict=True))
    pairs = list(combinations(columns, 2))
    tests = [signed_rank([*map(_difference, columns[a], columns[b])]) for a, b in pairs]
    adjusted = holm([p_value for _, p_value in tests])
    return [
        PairedTest(a, b, p_value, p_holm, "" if p_holm >= SIGNIFICANCE else b if total > 0 else a)
        for (a, b), (total, p_value), p_holm in zip(pairs, tests, adjusted, strict=True)
    ]


def _table(means: Means) -> Floats:
    return np.array([[without_noise(row[name]) for name in means[0]] for row in means])


def _difference(a: float, b: float) -> float:
    return 0.0 if a == b else without_noise(a - b)  # two infinities tie


def _range_quantile(k: int) -> float:
    """What the range of k standard normal draws exceeds with the chance `SIGNIFICANCE`."""
    from scipy.special import ndtr  # scipy.stats has this quantile, but is slow to import

    z, step = np.linspace(-8, 8, 321, retstep=True)
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    low, high = 0.0, 16.0
    for _ in range(50):
        middle = (low + high) / 2
        within = k * step * (density * (ndtr(z) - ndtr(z - middle)) ** (k - 1)).sum()
        low, high = (middle, high) if within < 1 - SIGNIFICANCE else (low, middle)
    return low
