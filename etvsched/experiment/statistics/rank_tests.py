"""Tests on ranks that stay right under ties.

scipy's fall back on the normal approximation when results tie, as they do whenever runs reach an
optimum, and importing them takes longer than a short batch.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from etvsched.arrays import Floats, Ints

_MOST_RUNS_COUNTED = 104  # in both samples: CEC's 51 each take about 10 ms
_LARGEST_SMALL_SAMPLE = 8  # beyond it the approximation is good without ties, as scipy holds too
_FEW_VALUES = 20  # with no more distinct results than this, it is poor at any size
_PERMUTATIONS = 20_000  # at p = 0.05, their standard error is 0.002


def ranks(values: ArrayLike) -> Floats:
    """From 1 for the lowest. Equal values share the mean of their ranks."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return _doubled_ranks(sizes)[group] / 2


def mann_whitney(a: Sequence[float], b: Sequence[float]) -> tuple[float, float]:
    """The pairs in which `a` is lower, ties counting half, and the two-sided p-value."""
    m, n = len(a), len(b)
    _, group, sizes = np.unique([*a, *b], return_inverse=True, return_counts=True)
    doubled = _doubled_ranks(sizes)
    u = float(doubled[group[m:]].sum() - n * (n + 1)) / 2
    has_ties, is_small = len(sizes) < m + n, min(m, n) <= _LARGEST_SMALL_SAMPLE
    if len(sizes) == 1:
        return u, 1.0
    if (has_ties or is_small) and m + n <= _MOST_RUNS_COUNTED:
        return u, _two_sided(_permutations_by_u(sizes, n, m), round(2 * u))
    if is_small or (has_ties and len(sizes) <= _FEW_VALUES):
        permutations = np.random.default_rng(0).multivariate_hypergeometric(sizes, n, _PERMUTATIONS)
        sums = np.append(permutations @ doubled, doubled[group[m:]].sum())
        return u, _two_sided(np.bincount(sums - sums.min()), sums[-1] - sums.min())
    ties = float((sizes.astype(float) ** 3 - sizes).sum()) / ((m + n) * (m + n - 1))
    z = (abs(u - m * n / 2) - 0.5) / math.sqrt(m * n / 12 * (m + n + 1 - ties))
    return u, min(1.0, math.erfc(z / math.sqrt(2)))


def signed_rank(differences: Sequence[float]) -> tuple[float, float]:
    """Wilcoxon's test, exactly and without the zeros: the sum of the signed ranks, and p."""
    nonzero = np.array([difference for difference in differences if difference], float)
    doubled = (2 * ranks(abs(nonzero))).astype(int)
    ways = np.ones(1)  # by the doubled sum of the positive ranks
    for rank in doubled:
        ways = (np.pad(ways, (0, rank)) + np.pad(ways, (rank, 0))) / 2
    return float(doubled @ np.sign(nonzero)) / 2, _two_sided(ways, doubled[nonzero > 0].sum())


def _doubled_ranks(sizes: Ints) -> Ints:
    """Of groups of equal values, lowest first. Doubled, a shared rank is a whole number."""
    return 2 * np.cumsum(sizes) - sizes + 1


def _permutations_by_u(sizes: Ints, n: int, m: int) -> Floats:
    """Of all ways to split the results into samples of n and m, how many give each 2U."""
    ways, dealt = {0: np.ones(1)}, 0  # by how many have gone to the first sample
    for size in sizes.tolist():
        more: dict[int, Floats] = {}
        for first, counts in ways.items():
            second = dealt - first
            for taken in range(max(0, size - (m - second)), min(size, n - first) + 1):
                left = size - taken
                gain = taken * (2 * second + left)  # each is above `second`, and ties with `left`
                if first + taken not in more:
                    more[first + taken] = np.zeros(2 * (first + taken) * (second + left) + 1)
                more[first + taken][gain : gain + len(counts)] += (
                    float(math.comb(size, taken)) * counts
                )
        ways, dealt = more, dealt + size
    return ways[n]


def _two_sided(weights: Floats | Ints, seen: int) -> float:
    """Twice the smaller tail."""
    tail = min(weights[: seen + 1].sum(), weights[seen:].sum())
    return min(1.0, float(2 * tail / weights.sum()))
