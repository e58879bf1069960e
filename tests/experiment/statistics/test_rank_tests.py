"""Against counting by brute force, published tables and scipy."""

import subprocess
import sys
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from etvsched.experiment.statistics import across_functions, samples, targets
from etvsched.experiment.statistics.rank_tests import mann_whitney, signed_rank
from etvsched.report.figures.critical_difference import groups_within

quick = settings(max_examples=60, deadline=None, derandomize=True)
tied = st.lists(st.sampled_from([0, 1, 2, 3.5, 9, np.inf]), min_size=1, max_size=5)


def twice_the_smaller_tail(everything, seen):
    return min(1, 2 * min(np.mean(np.less_equal(everything, seen)), np.mean(everything >= seen)))


def test_three_tied_runs_make_no_winner():
    (pair,) = samples.compare({"a": [0, 0, 0], "b": [1, 1, 1]})
    assert (pair.p_value, pair.better) == (pytest.approx(0.1), "")


@quick
@given(tied, tied)
def test_mann_whitney_equals_dealing_every_way(a, b):
    def u(places):
        first, second = np.take(a + b, places), np.delete(a + b, places)
        return sum((x < y) + (x == y) / 2 for x in first for y in second)

    deals = np.array([u(places) for places in combinations(range(len(a + b)), len(a))])
    assert mann_whitney(a, b) == pytest.approx((deals[0], twice_the_smaller_tail(deals, deals[0])))


@pytest.mark.parametrize(("runs", "tolerance"), [(20, 1e-12), (51, 1e-12), (200, 0.01)])
def test_with_two_values_it_is_fishers_exact_test(runs, tolerance):
    _, p_value = mann_whitney([0] * runs, [0] * (runs - 4) + [1] * 4)
    fisher = stats.fisher_exact([[runs, 0], [runs - 4, 4]]).pvalue
    assert p_value == pytest.approx(fisher, abs=tolerance) and p_value > 0.1


@pytest.mark.parametrize(("m", "n", "digits"), [(8, 8, 9), (4, 30, 9), (9, 9, 9), (90, 70, 1)])
def test_without_ties_or_in_large_samples_it_agrees_with_scipy(m, n, digits):
    rng = np.random.default_rng(m)
    a, b = rng.normal(0, 1, m).round(digits), rng.normal(0.4, 1, n).round(digits)
    assert mann_whitney(a, b) == pytest.approx(tuple(stats.mannwhitneyu(b, a)), rel=1e-12)


@pytest.mark.parametrize("algorithms", [2, 3, 6])
def test_the_fewest_runs_that_can_give_a_winner(algorithms):
    def winners(runs):
        results = {str(k): range(100 * k, 100 * k + runs) for k in range(algorithms)}
        return [pair.better for pair in samples.compare(results) if pair.better]

    fewest = samples.fewest_runs(algorithms)
    assert winners(fewest) and not winners(fewest - 1)


@quick
@given(st.lists(st.integers(-3, 3), max_size=8))
def test_signed_rank_equals_trying_every_sign(differences):
    nonzero = np.array([d for d in differences if d])
    ranks = stats.rankdata(abs(nonzero))
    sums = np.array([ranks @ signs for signs in product((1, -1), repeat=len(ranks))])
    seen = ranks @ np.sign(nonzero)
    assert signed_rank(differences) == pytest.approx((seen, twice_the_smaller_tail(sums, seen)))


def test_across_functions_it_agrees_with_scipy():
    table = np.random.default_rng(1).normal([0, 0.5, 1, 3], 1, (14, 4))
    tests = across_functions.paired_tests([dict(zip("abcd", row, strict=True)) for row in table])
    scipys = [stats.wilcoxon(a, b).pvalue for a, b in combinations(table.T, 2)]
    assert [test.p_value for test in tests] == pytest.approx(scipys)
    assert [test.better for test in tests if test.algorithm_b == "d"] == ["a", "b", "c"]

    with_ties = table.round()
    found = across_functions.friedman([dict(zip("abcd", row, strict=True)) for row in with_ties])
    assert (found.chi_square, found.p_value) == pytest.approx(stats.friedmanchisquare(*with_ties.T))


@pytest.mark.parametrize(("k", "q"), [(2, 1.960), (4, 2.569), (10, 3.164)])  # Demšar's Table 5
def test_the_critical_difference_and_equal_results(k, q):
    means = [dict.fromkeys(map(str, range(k)), value) for value in (0, 1, np.inf)]
    found = across_functions.friedman(means)
    assert found.critical_difference == pytest.approx(q * (k * (k + 1) / 18) ** 0.5, rel=2e-4)
    assert found.p_value == 1 == across_functions.paired_tests(means)[0].p_value


def test_the_bars_of_the_diagram():
    assert groups_within([1, 1.5, 2.2, 2.4, 5], 1) == [(0, 1), (1, 3)]


def test_the_share_of_targets_by_hand():
    solved = np.array([[0, 10, 500], [1, 30, 0.9], [2, 50, 0]])
    stuck = np.array([[0, 20, 100]])
    shares = targets.share_reached([solved, stuck], np.array([5, 10, 20, 49, 50, 99]))
    assert shares * 102 == pytest.approx([0, 0, 1, 12, 52, 52])


def test_a_report_does_not_wait_for_scipy_stats(tmp_path):
    script = (
        "import sys; from etvsched.experiment.statistics import across_functions as af, samples;"
        "import etvsched.report.assemble;"
        "samples.compare({'a': [1, 1], 'b': [1, 2]}); af.friedman([{'a': 1, 'b': 2}]);"
        "print(*sys.modules)"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"scipy.stats", "pandas"} & set(imported)
