"""The claims of section 4.2: Tables 6–10 and Figure 2."""

from collections.abc import Callable
from functools import partial
from itertools import product

from etvsched.experiment.statistics import samples as statistics
from etvsched.paper import printed
from etvsched.reproduce.claims.verdict import (
    FAILS,
    HOLDS,
    NEEDS_RUNS,
    PARTLY,
    Verdict,
    by_share,
    passes_abc_at,
    tally,
)
from etvsched.reproduce.evidence import Evidence

_NEW, _OLD = ("pfdabc", "rmdabc"), ("abc", "pso")
_PAIRS = list(product(_NEW, _OLD))
_AGREEMENT = 0.003  # of two mean times: a tenth of the lead that the paper prints
_NEARLY = 0.8  # a gain of this share of the claimed one bears the claim out


def _means_come_out(names: tuple[str, str], evidence: Evidence) -> Verdict:
    means, theirs = evidence.scheduling.means, printed.scheduling_results()
    misses = [means[name] / theirs[name]["mean"] - 1 for name in names]
    return Verdict(
        by_share([abs(miss) <= _AGREEMENT for miss in misses]),
        f"Ours are {means[names[0]]:.1f} s ({misses[0]:+.2%}) and "
        f"{means[names[1]]:.1f} s ({misses[1]:+.2%}).",
    )


def _ranges_are_apart(evidence: Evidence) -> Verdict:
    costs = evidence.scheduling.costs
    worst, best = max(max(costs[n]) for n in _NEW), min(min(costs[n]) for n in _OLD)
    return Verdict(
        by_share([max(costs[new]) < min(costs[old]) for new, old in _PAIRS]),
        f"Their worst takes {worst:.1f} s; the best of ABC and PSO, {best:.1f} s.",
    )


def _by_size(gain: float, claimed: float) -> str:
    """Partly, from half of the claimed gain."""
    return HOLDS if gain >= _NEARLY * claimed else PARTLY if gain >= claimed / 2 else FAILS


def _time_saved(evidence: Evidence) -> Verdict:
    costs = evidence.scheduling.costs
    means, lows, highs = (
        [1 - summary(costs[new]) / summary(costs[old]) for new, old in _PAIRS]
        for summary in (statistics.mean, min, max)
    )
    most = max(*means, *lows, *highs)
    return Verdict(
        _by_size(most, 0.04),
        f"Up to {most:.1%}; in the mean, {min(means):.1%} to {max(means):.1%}.",
    )


def _iterations_saved(evidence: Evidence) -> Verdict:
    contest = evidence.scheduling
    last_gain = {name: contest.mean_of(name, "convergence_iteration") for name in _NEW + _OLD}
    saved = [1 - last_gain[new] / max(last_gain[old], 1) for new, old in _PAIRS]
    passed = [passes_abc_at(contest, name) for name in _NEW]
    early = "" if None in passed else " They pass ABC's final mean by iterations {} and {}."
    return Verdict(
        _by_size(statistics.mean(saved), 0.6),
        "Their last gains come at iterations {:.0f} and {:.0f}, against {:.0f} and {:.0f}.".format(
            *last_gain.values()
        )
        + early.format(*passed),
    )


def _pfdabc_gets_lowest(evidence: Evidence) -> Verdict:
    own, other = (min(evidence.scheduling.costs[name]) for name in _NEW)
    lower = statistics.gap_percent(other, own) > 0  # and not by rounding alone
    return Verdict(by_share([lower]), f"{own:.1f} s against {other:.1f} s.")


def _rmdabc_is_steadier(evidence: Evidence) -> Verdict:
    if evidence.runs < 2:
        return NEEDS_RUNS
    other, own = (
        max(costs) - min(costs) for costs in map(evidence.scheduling.costs.__getitem__, _NEW)
    )
    return Verdict(by_share([own < other]), f"Its runs span {own:.1f} s against {other:.1f} s.")


def _routes_are_optimal(evidence: Evidence) -> Verdict:
    costs, optimum = evidence.scheduling.costs, evidence.optimum
    bests = [min(costs[name]) for name in _NEW + _OLD]
    runs = [statistics.gap_percent(cost, optimum) == 0 for each in costs.values() for cost in each]
    least_printed = min(row["min"] for row in printed.scheduling_results().values())
    return Verdict(
        by_share([statistics.gap_percent(best, optimum) == 0 for best in bests]),
        f"{tally(runs)} runs reach the proven optimum of {optimum:.2f} s; "
        f"the least time printed is {least_printed:.2f} s.",
    )


CLAIMS: dict[str, Callable[[Evidence], Verdict]] = {
    "PfdABC and RmdABC average about 6616 s": partial(_means_come_out, _NEW),
    "ABC and PSO average about 6825 s": partial(_means_come_out, _OLD),
    "The worst runs of PfdABC and RmdABC beat the best of ABC and PSO": _ranges_are_apart,
    "They save up to 4% of the time": _time_saved,
    "They converge in about 60% fewer iterations": _iterations_saved,
    "PfdABC finds a lower minimum than RmdABC": _pfdabc_gets_lowest,
    "RmdABC is steadier than PfdABC": _rmdabc_is_steadier,
    "Each algorithm's best route is optimal": _routes_are_optimal,
}
CRITERIA = (
    f"Two mean times agree within {_AGREEMENT:.1%}. A gain holds from {_NEARLY:.0%} of the "
    "claimed size, and partly from half."
)
