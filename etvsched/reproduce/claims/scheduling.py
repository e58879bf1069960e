"""The claims of section 4.2: Tables 6–10 and Figure 2."""

from collections.abc import Callable
from functools import partial
from itertools import product

from etvsched.experiment.statistics import samples as statistics
from etvsched.paper import printed
from etvsched.reproduce.claims import verdict
from etvsched.reproduce.claims.verdict import FAILS, HOLDS, PARTLY, Verdict, by_share, tally
from etvsched.reproduce.results import PaperResults

_NEW, _OLD = ("pfdabc", "rmdabc"), ("abc", "pso")
_PAIRS = list(product(_NEW, _OLD))
_AGREEMENT = 0.003  # of two mean times: a tenth of the lead that the paper prints
_MIN_GAIN_SHARE = 0.8  # a gain of this share of the claimed one confirms it


def _means_agree(names: tuple[str, str], results: PaperResults) -> Verdict:
    means, theirs = results.scheduling.means, printed.scheduling_results()
    errors = [means[name] / theirs[name]["mean"] - 1 for name in names]
    return Verdict(
        by_share([abs(error) <= _AGREEMENT for error in errors]),
        f"Ours are {means[names[0]]:.1f} s ({errors[0]:+.2%}) and "
        f"{means[names[1]]:.1f} s ({errors[1]:+.2%}).",
    )


def _ranges_are_apart(results: PaperResults) -> Verdict:
    costs = results.scheduling.costs
    worst, best = max(max(costs[n]) for n in _NEW), min(min(costs[n]) for n in _OLD)
    return Verdict(
        by_share([max(costs[new]) < min(costs[old]) for new, old in _PAIRS]),
        f"Their worst takes {worst:.1f} s; the best of ABC and PSO, {best:.1f} s.",
    )


def _by_size(gain: float, claimed: float) -> str:
    """The verdict on a claimed gain: it holds if nearly reached, and partly from half."""
    return HOLDS if gain >= _MIN_GAIN_SHARE * claimed else PARTLY if gain >= claimed / 2 else FAILS


def _time_saved(results: PaperResults) -> Verdict:
    costs = results.scheduling.costs
    means, lows, highs = (
        [1 - summary(costs[new]) / summary(costs[old]) for new, old in _PAIRS]
        for summary in (statistics.mean, min, max)
    )
    most = max(*means, *lows, *highs)
    return Verdict(
        _by_size(most, 0.04),
        f"Up to {most:.1%}; in the mean, {min(means):.1%} to {max(means):.1%}.",
    )


def _iterations_saved(results: PaperResults) -> Verdict:
    group = results.scheduling
    converged = {name: group.mean_of(name, "convergence_iteration") for name in _NEW + _OLD}
    saved = [1 - converged[new] / max(converged[old], 1) for new, old in _PAIRS]
    passed = [verdict.passes_abc_at(group, name) for name in _NEW]
    early = "" if None in passed else " They pass ABC's final mean by iterations {} and {}."
    last = "Their last gains come at iterations {:.0f} and {:.0f}, against {:.0f} and {:.0f}."
    reason = last.format(*converged.values()) + early.format(*passed)
    return Verdict(_by_size(statistics.mean(saved), 0.6), reason)


def _pfdabc_gets_lowest(results: PaperResults) -> Verdict:
    own, other = (min(results.scheduling.costs[name]) for name in _NEW)
    lower = statistics.gap_percent(other, own) > 0  # and not by rounding alone
    return Verdict(by_share([lower]), f"{own:.1f} s against {other:.1f} s.")


def _rmdabc_has_smaller_range(results: PaperResults) -> Verdict:
    if results.runs < 2:
        return verdict.NEEDS_RUNS
    costs = results.scheduling.costs
    other, own = (max(costs[name]) - min(costs[name]) for name in _NEW)
    return Verdict(by_share([own < other]), f"Its runs span {own:.1f} s against {other:.1f} s.")


def _routes_are_optimal(results: PaperResults) -> Verdict:
    costs, optimum = results.scheduling.costs, results.optimum
    bests = [min(costs[name]) for name in _NEW + _OLD]
    runs = [statistics.gap_percent(cost, optimum) == 0 for each in costs.values() for cost in each]
    least_printed = min(row["min"] for row in printed.scheduling_results().values())
    return Verdict(
        by_share([statistics.gap_percent(best, optimum) == 0 for best in bests]),
        f"{tally(runs)} runs reach the proven optimum of {optimum:.2f} s; "
        f"the least time printed is {least_printed:.2f} s.",
    )


CLAIMS: dict[str, Callable[[PaperResults], Verdict]] = {
    "PfdABC and RmdABC average about 6616 s": partial(_means_agree, _NEW),
    "ABC and PSO average about 6825 s": partial(_means_agree, _OLD),
    "The worst runs of PfdABC and RmdABC beat the best of ABC and PSO": _ranges_are_apart,
    "They save up to 4% of the time": _time_saved,
    "They converge in about 60% fewer iterations": _iterations_saved,
    "PfdABC finds a lower minimum than RmdABC": _pfdabc_gets_lowest,
    "RmdABC is steadier than PfdABC": _rmdabc_has_smaller_range,
    "Each algorithm's best route is optimal": _routes_are_optimal,
}
CRITERIA = (
    f"Two mean times agree within {_AGREEMENT:.1%}. A gain holds from {_MIN_GAIN_SHARE:.0%} of the "
    "claimed size, and partly from half."
)
