import math

import pytest

from etvsched.experiment.resources import share_cores
from etvsched.experiment.statistics import samples as statistics


def test_holm_by_hand():
    assert statistics.holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


def test_mann_whitney_by_hand():
    low, high, mixed = [1, 2, 3, 4, 5], [11, 12, 13, 14, 15], [0, 2.5, 6, 12.5, 20]
    apart, *others = statistics.compare({"low": low, "high": high, "mixed": mixed})
    # Of the 252 ways to deal ten ranks, two are as extreme.
    assert (apart.u, apart.effect_size, apart.better) == (25, 1, "low")
    assert (apart.p_value, apart.p_holm) == pytest.approx((2 / 252, 6 / 252))
    assert [(pair.effect_size, pair.better) for pair in others] == [(17 / 25, ""), (7 / 25, "")]


def test_rounding_noise_is_no_difference():
    (pair,) = statistics.compare({"a": [0.1 + 0.2] * 20, "b": [0.3] * 20})
    assert (pair.p_value, pair.better) == (1, "")


def test_mean_ranks_share_ties():
    means = [{"a": 0, "b": 0, "c": 5}, {"a": 1e-250, "b": 2e-250, "c": math.inf}]
    assert statistics.mean_ranks(means) == {"a": 1.25, "b": 1.75, "c": 3}


@pytest.mark.parametrize("scale", [1e-252, 1e160, 5e307])
def test_mean_and_spread_at_any_scale(scale):
    assert statistics.mean([scale, 3 * scale]) / scale == pytest.approx(2)
    assert statistics.std([scale, 3 * scale]) / scale == pytest.approx(math.sqrt(2))


@pytest.mark.parametrize("cores", [1, 2, 7, 64])
def test_workers_times_threads_stay_within_the_cores(cores):
    for trials in 1, 3, 100:
        for workers in None, 1, 5, 99:
            for threads in None, 1, 2, 99:
                assert 1 <= math.prod(share_cores(cores, trials, workers, threads)) <= cores
    assert share_cores(cores, 100, None, None) == (cores, 1)
