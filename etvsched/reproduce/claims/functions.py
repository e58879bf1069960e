"""The claims of section 4.1: Tables 2–4 and Figure 1."""

from collections.abc import Callable

from etvsched.experiment.statistics import samples as statistics
from etvsched.paper import printed
from etvsched.reproduce.claims.verdict import (
    NEEDS_RUNS,
    OPEN,
    Verdict,
    beats,
    by_share,
    passes_abc_at,
    tally,
)
from etvsched.reproduce.evidence import Evidence

FACTOR = 100  # within which two means agree; they span 370 orders of magnitude
_NEW = "fdabc", "pfdabc", "rmdabc"


def agrees(ours: float, theirs: float) -> bool:
    return theirs / FACTOR <= ours <= theirs * FACTOR


def agreements(evidence: Evidence) -> dict[tuple[int, str, str], bool]:
    return {
        (dim, function, name): agrees(evidence.functions[dim, function].means[name], cell["mean"])
        for (dim, function, name), cell in printed.function_results().items()
    }


def _means_come_out(evidence: Evidence) -> Verdict:
    cells = agreements(evidence)
    everywhere = list(cells.values())
    fitted = [
        agreed
        for (_, function, name), agreed in cells.items()
        if name != "fdabc" and function != "different_powers"
    ]
    return Verdict(
        by_share(everywhere),
        f"{tally(everywhere)} are within a factor of {FACTOR}; "
        f"without fdABC and Different Powers, {tally(fitted)}.",
    )


def _more_accurate_than_abc(evidence: Evidence) -> Verdict:
    cases = [(contest, name) for contest in evidence.functions.values() for name in _NEW]
    lower = [contest.means[name] < contest.means["abc"] for contest, name in cases]
    sure = sum(beats(contest, name, "abc") for contest, name in cases)
    return Verdict(
        by_share(lower), f"The mean is lower in {tally(lower)} cases; {sure} are significant."
    )


def _steadier_than_abc(evidence: Evidence) -> Verdict:
    if evidence.runs < 2:
        return NEEDS_RUNS
    lower = [
        statistics.std(contest.costs[name]) < statistics.std(contest.costs["abc"])
        for contest in evidence.functions.values()
        for name in _NEW
    ]
    return Verdict(by_share(lower), f"The variance is lower in {tally(lower)} cases.")


def _fdabc_is_best(evidence: Evidence) -> Verdict:
    contests = evidence.functions.values()
    best = [contest.means["fdabc"] == min(contest.means.values()) for contest in contests]
    sure = sum(all(beats(c, "fdabc", name) for name in c.runs if name != "fdabc") for c in contests)
    return Verdict(
        by_share(best),
        f"Its mean is the lowest, or tied, on {tally(best)} problems; "
        f"it beats all others significantly on {sure}.",
    )


def _shares_of_work(evidence: Evidence, algorithm: str, other: str) -> list[float]:
    """Seconds depend on the program and the machine; evaluations do not."""
    return [
        contest.mean_of(algorithm, "evaluations") / contest.mean_of(other, "evaluations")
        for contest in evidence.functions.values()
    ]


def _rmdabc_is_quicker(evidence: Evidence) -> Verdict:
    shares = [
        s for other in ("fdabc", "pfdabc") for s in _shares_of_work(evidence, "rmdabc", other)
    ]
    return Verdict(
        by_share([share < 1 for share in shares]),
        f"It makes {statistics.mean(shares):.0%} of their evaluations.",
    )


def _pfdabc_is_quicker(evidence: Evidence) -> Verdict:
    share, cells = (
        statistics.mean(_shares_of_work(evidence, "pfdabc", "fdabc")),
        printed.function_results(),
    )
    quicker = [
        cells[*problem, "pfdabc"]["mean_seconds"] < cells[*problem, "fdabc"]["mean_seconds"]
        for problem in evidence.functions
    ]
    return Verdict(
        OPEN,
        f"It makes {share:.0%} of fdABC's evaluations, so its gain depends on the cores. "
        f"The printed times are shorter on {tally(quicker)} problems.",
    )


def _lead_on_schaffer(evidence: Evidence) -> Verdict:
    cases = [(contest, name) for contest in evidence.schaffer.values() for name in _NEW]
    lower = [contest.means[name] < contest.means["abc"] for contest, name in cases]
    passed = [at for case in cases if (at := passes_abc_at(*case)) is not None]
    when = f", and passes ABC's final one by iteration {max(passed)}" if passed else ""
    return Verdict(by_share(lower), f"The mean ends lower in {tally(lower)} cases{when}.")


CLAIMS: dict[str, Callable[[Evidence], Verdict]] = {
    "The means of Tables 2–4 come out": _means_come_out,
    "The three new colonies are more accurate than ABC": _more_accurate_than_abc,
    "Their results vary less than ABC's": _steadier_than_abc,
    "fdABC is the most accurate": _fdabc_is_best,
    "RmdABC costs less than fdABC and PfdABC": _rmdabc_is_quicker,
    "PfdABC takes less time than fdABC": _pfdabc_is_quicker,
    "The new colonies lead ABC on Expanded Schaffer (Figure 1)": _lead_on_schaffer,
}
