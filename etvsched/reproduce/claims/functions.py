"""The claims of section 4.1: Tables 2–4 and Figure 1."""

from collections.abc import Callable

from etvsched.experiment.statistics import samples as statistics
from etvsched.paper import printed
from etvsched.reproduce.claims import verdict
from etvsched.reproduce.claims.verdict import OPEN, Verdict, beats, by_share, tally
from etvsched.reproduce.results import PaperResults

FACTOR = 100  # within which two means agree; they span 370 orders of magnitude
_NEW = "fdabc", "pfdabc", "rmdabc"


def agreements(results: PaperResults) -> dict[tuple[int, str, str], bool]:
    """Whether our mean is within `FACTOR` of the printed one, by dimension, function, algorithm."""
    agreed = {}
    for (dim, function, name), cell in printed.function_results().items():
        ours, theirs = results.functions[dim, function].means[name], cell["mean"]
        agreed[dim, function, name] = theirs / FACTOR <= ours <= theirs * FACTOR
    return agreed


def _means_agree(results: PaperResults) -> Verdict:
    cells = agreements(results)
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


def _more_accurate_than_abc(results: PaperResults) -> Verdict:
    cases = [(group, name) for group in results.functions.values() for name in _NEW]
    lower = [group.means[name] < group.means["abc"] for group, name in cases]
    significant = sum(beats(group, name, "abc") for group, name in cases)
    reason = f"The mean is lower in {tally(lower)} cases; {significant} are significant."
    return Verdict(by_share(lower), reason)


def _less_variance_than_abc(results: PaperResults) -> Verdict:
    if results.runs < 2:
        return verdict.NEEDS_RUNS
    lower = [
        statistics.std(group.costs[name]) < statistics.std(group.costs["abc"])
        for group in results.functions.values()
        for name in _NEW
    ]
    return Verdict(by_share(lower), f"The variance is lower in {tally(lower)} cases.")


def _fdabc_is_best(results: PaperResults) -> Verdict:
    groups = results.functions.values()
    best = [group.means["fdabc"] == min(group.means.values()) for group in groups]
    significant = sum(
        all(beats(c, "fdabc", name) for name in c.runs if name != "fdabc") for c in groups
    )
    return Verdict(
        by_share(best),
        f"Its mean is the lowest, or tied, on {tally(best)} problems; "
        f"it beats all others significantly on {significant}.",
    )


def _evaluation_ratios(results: PaperResults, algorithm: str, other: str) -> list[float]:
    """One algorithm's evaluations over another's: unlike seconds, the same on any machine."""
    return [
        group.mean_of(algorithm, "evaluations") / group.mean_of(other, "evaluations")
        for group in results.functions.values()
    ]


def _rmdabc_is_quicker(results: PaperResults) -> Verdict:
    others = "fdabc", "pfdabc"
    shares = [ratio for other in others for ratio in _evaluation_ratios(results, "rmdabc", other)]
    return Verdict(
        by_share([share < 1 for share in shares]),
        f"It makes {statistics.mean(shares):.0%} of their evaluations.",
    )


def _pfdabc_is_quicker(results: PaperResults) -> Verdict:
    share = statistics.mean(_evaluation_ratios(results, "pfdabc", "fdabc"))
    cells = printed.function_results()
    quicker = [
        cells[*problem, "pfdabc"]["mean_seconds"] < cells[*problem, "fdabc"]["mean_seconds"]
        for problem in results.functions
    ]
    return Verdict(
        OPEN,
        f"It makes {share:.0%} of fdABC's evaluations, so its gain depends on the cores. "
        f"The printed times are shorter on {tally(quicker)} problems.",
    )


def _lead_on_schaffer(results: PaperResults) -> Verdict:
    cases = [(group, name) for group in results.schaffer.values() for name in _NEW]
    lower = [group.means[name] < group.means["abc"] for group, name in cases]
    passed = [at for case in cases if (at := verdict.passes_abc_at(*case)) is not None]
    when = f", and passes ABC's final one by iteration {max(passed)}" if passed else ""
    return Verdict(by_share(lower), f"The mean ends lower in {tally(lower)} cases{when}.")


CLAIMS: dict[str, Callable[[PaperResults], Verdict]] = {
    "The means of Tables 2–4 come out": _means_agree,
    "The three new colonies are more accurate than ABC": _more_accurate_than_abc,
    "Their results vary less than ABC's": _less_variance_than_abc,
    "fdABC is the most accurate": _fdabc_is_best,
    "RmdABC costs less than fdABC and PfdABC": _rmdabc_is_quicker,
    "PfdABC takes less time than fdABC": _pfdabc_is_quicker,
    "The new colonies lead ABC on Expanded Schaffer (Figure 1)": _lead_on_schaffer,
}
