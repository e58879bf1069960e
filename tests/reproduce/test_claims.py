"""Verdicts follow from the trials: the paper's own numbers bear it out, and swapped ones do not."""

from types import SimpleNamespace

import numpy as np
import pytest

from etvsched.experiment.store.record import Record, Search, Trial
from etvsched.paper import printed
from etvsched.report.contents.trials import CaseRuns
from etvsched.reproduce.claims import functions, scheduling
from etvsched.reproduce.claims.verdict import FAILS, HOLDS, OPEN, PARTLY

SWAPPED = {"abc": "pfdabc", "pfdabc": "abc", "pso": "rmdabc", "rmdabc": "pso"}


def record(name, run, result, convergence_iteration=0, evaluations=1):
    curve = np.array([[0, 1, 1e300], [1500, evaluations, result]])
    search = Search(evaluations, convergence_iteration, curve)
    return Record(result, search=search, trial=Trial("", name, run))


def printed_runs(names=None, runs=20):
    by_name = {
        name: [
            record(name, n, **printed.runs()[(names or {}).get(name, name), n])
            for n in range(1, runs + 1)
        ]
        for name in SWAPPED
    }
    return SimpleNamespace(scheduling=CaseRuns(None, by_name), optimum=6600.969, runs=runs)


def printed_means(factor=1.0, names=None):
    problems, work = {}, {"abc": 1, "rmdabc": 20, "fdabc": 80, "pfdabc": 80}
    for (dim, function, name), cell in printed.function_results().items():
        name = (names or {}).get(name, name)
        results = [cell["mean"] * factor * share for share in (0.5, 1.5)]
        runs = [record(name, n, result, evaluations=work[name]) for n, result in enumerate(results)]
        problems.setdefault((dim, function), {})[name] = runs
    groups = {problem: CaseRuns(None, runs) for problem, runs in problems.items()}
    return SimpleNamespace(functions=groups, schaffer=groups, runs=2)


def words(claims, evidence):
    return [judge(evidence).word for judge in claims.values()]


def test_the_printed_runs_bear_out_all_but_optimality():
    assert words(scheduling.CLAIMS, printed_runs()) == [HOLDS] * 7 + [FAILS]
    evidence = [judge(printed_runs()).evidence for judge in scheduling.CLAIMS.values()]
    assert "Up to 4.1%" in evidence[3]  # 6621.11 against 6905.64
    assert "329 and 331, against 814 and 828" in evidence[4]


def test_swapped_runs_refute_the_leads():
    assert words(scheduling.CLAIMS, printed_runs(SWAPPED))[:5] == [FAILS] * 5
    among_the_new = printed_runs({"pfdabc": "rmdabc", "rmdabc": "pfdabc"})
    assert words(scheduling.CLAIMS, among_the_new)[5:7] == [FAILS] * 2


def test_one_run_decides_nothing_about_spread():
    assert scheduling.CLAIMS["RmdABC is steadier than PfdABC"](printed_runs(runs=1)).word == OPEN


def test_the_printed_means_bear_out_the_claims_on_functions():
    # The misprinted mean of fdABC on Bent Cigar is still the lowest.
    assert words(functions.CLAIMS, printed_means()) == [HOLDS] * 5 + [OPEN, HOLDS]
    swapped = printed_means(names={"abc": "fdabc", "fdabc": "abc"})
    assert words(functions.CLAIMS, swapped)[:4] == [PARTLY, FAILS, FAILS, FAILS]


@pytest.mark.parametrize(("factor", "agreed"), [(99, 60), (1 / 99, 60), (101, 6), (1 / 101, 6)])
def test_means_agree_within_a_factor_of_100(factor, agreed):
    assert sum(functions.agreements(printed_means(factor)).values()) == agreed  # six are 0
