"""The algorithms of `bench cec` across all functions: mean ranks, tests, and targets reached."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.experiment.statistics import across_functions, targets
from etvsched.experiment.statistics.samples import SIGNIFICANCE, mean_ranks
from etvsched.experiment.store.manifest import Manifest
from etvsched.report.contents.trials import CaseRuns, who_beats_whom
from etvsched.report.contents.wording import describe, swept
from etvsched.report.document import Plot, Report
from etvsched.report.figures.convergence import draw_targets
from etvsched.report.figures.critical_difference import draw_critical_difference
from etvsched.report.table import Row, Table
from etvsched.wording import count, listed

_CSV_FILES = "ranks", "friedman", "pairwise", "targets"
_P_VALUES = dict.fromkeys(("p_value", "p_holm"), ".3g")
_PAIRS_NOTES = (
    "Wins, ties and losses count the functions on which a is significantly better than b, or "
    "neither, or worse (Mann–Whitney with Holm's correction).",
    "The p-values are of Wilcoxon's signed-rank test on the functions' means.",
)
_TARGETS = "51 errors from 100 down to 1e-8, for each function and run"


@dataclass(frozen=True)
class Ranking:
    """The runs on all functions at one dimension and one point of a sweep, which `labels` name."""

    labels: Row
    groups: list[CaseRuns]

    @cached_property
    def means(self) -> across_functions.Means:
        return [group.means for group in self.groups]

    @cached_property
    def ranks(self) -> dict[str, float]:
        return mean_ranks(self.means)

    @cached_property
    def friedman(self) -> across_functions.Friedman:
        return across_functions.friedman(self.means)

    @cached_property
    def comparisons(self) -> list[across_functions.PairedTest]:
        """Wilcoxon's signed-rank test of each pair of algorithms, on their means."""
        return across_functions.paired_tests(self.means)

    @property
    def title(self) -> str:
        """Such as "D = 10"."""
        return "D" + describe(self.labels).removeprefix("dim")

    def pair_rows(self) -> list[Row]:
        """For each pair of algorithms: wins, ties and losses by function, and Wilcoxon's test."""
        tally = Counter(
            (*pair[:2], pair.better) for group in self.groups for pair in group.comparisons
        )
        return [
            {"algorithm_a": a, "algorithm_b": b}
            | {"wins": tally[a, b, a], "ties": tally[a, b, ""], "losses": tally[a, b, b]}
            | {"p_value": p_value, "p_holm": p_holm, "better": better}
            for a, b, p_value, p_holm, better in self.comparisons
        ]

    def targets_reached(self, with_optimum: set[str]) -> dict[str, tuple[Ints, Floats]]:
        """Each algorithm's evaluations, and the percentage of targets that it reached by each."""
        known = [c for c in self.groups if c.case.labels["function"] in with_optimum]
        curves = {
            name: [run.search.curve for group in known for run in group.runs[name]]
            for name in (self.ranks if known else ())
        }
        ends = {name: int(max(curve[-1, 1] for curve in own)) for name, own in curves.items()}
        shares = {}
        for name, own in curves.items():
            marks, first = targets.evaluation_marks(max(ends.values())), min(c[0, 1] for c in own)
            marks = np.r_[marks[(first <= marks) & (marks < ends[name])], ends[name]]
            shares[name] = marks, 100 * targets.share_reached(own, marks)
        return shares


def files(manifest: Manifest) -> list[str]:
    """The names of the files that `add_rankings` may add."""
    plots = (
        f"{kind}_d{case.labels['dim']}.png"
        for case in manifest.cases
        for kind in ("critical_difference", "targets")
    )
    return [*(f"{name}.csv" for name in _CSV_FILES), *dict.fromkeys(plots)]


def add_rankings(report: Report, manifest: Manifest, groups: list[CaseRuns]) -> None:
    """Add the mean ranks, Friedman's and Wilcoxon's tests, and the share of targets reached."""
    rankings = _rankings(groups)
    _add_ranks(report, rankings)
    if tested := [s for s in rankings if len(s.groups) > 1 and len(s.ranks) > 1]:
        _add_tests(report, tested)
    # A suite's result is an error already, and a built-in function's minimum is 0.
    with_optimum = {entry.function for entry in manifest.functions if entry.minimum is not None}
    _add_targets(report, rankings, with_optimum)


def _rankings(groups: list[CaseRuns]) -> list[Ranking]:
    """Group the cases into rankings, without those that some algorithm has yet to run on."""
    names = max((group.runs.keys() for group in groups), key=len)
    by_labels: dict[tuple, list[CaseRuns]] = {}
    for group in groups:
        if group.runs.keys() == names:
            labels = {"dim": group.case.labels["dim"], **swept(group.case)}
            by_labels.setdefault(tuple(labels.items()), []).append(group)
    return [Ranking(dict(key), own) for key, own in by_labels.items()]


def _add_ranks(report: Report, rankings: list[Ranking]) -> None:
    rows = [
        {**ranking.labels, "algorithm": algorithm, "mean_rank": rank}
        for ranking in rankings
        for algorithm, rank in ranking.ranks.items()
    ]
    _export(report, "ranks", "Ranks", rows)
    means, names = [row for s in rankings for row in s.means], list(rankings[0].ranks)
    problems = count(len(means), "problem")
    if len(names) == 1:
        report.findings.append(f"{listed(names)} ran on {problems}.")
        return
    wide = [{**ranking.labels, **ranking.ranks} for ranking in rankings]
    table = Table.of("Mean rank across the functions; 1 is best", wide)
    report.tables.append(table.styled(dict.fromkeys(names, ".2f")))
    overall = mean_ranks(means)
    order = [f"{name} {overall[name]:.2f}" for name in sorted(overall, key=overall.__getitem__)]
    report.findings.append(f"Mean rank over {problems}, best first: {', '.join(order)}.")


def _add_tests(report: Report, rankings: list[Ranking]) -> None:
    rows = [{**ranking.labels, **ranking.friedman._asdict()} for ranking in rankings]
    table = _export(report, "friedman", "Friedman's test: do the mean ranks differ at all?", rows)
    note = f"The critical difference between two mean ranks is Nemenyi's, at p < {SIGNIFICANCE}."
    report.tables.append(table.styled(_P_VALUES, note))

    rows = []
    for ranking in rankings:
        rows += [{**ranking.labels, **pair} for pair in ranking.pair_rows()]
        if len(ranking.labels) == 1:  # a sweep would have too many
            _add_verdict(report, ranking)
    table = _export(report, "pairwise", "Pairs of algorithms across the functions", rows)
    report.tables.append(table.styled(_P_VALUES, *_PAIRS_NOTES))


def _add_verdict(report: Report, ranking: Ranking) -> None:
    ranks, test, pairs = ranking.ranks, ranking.friedman, ranking.comparisons
    verdict = who_beats_whom(ranks, pairs)
    if len(pairs) * 2 / 2**test.functions >= SIGNIFICANCE:  # even if one wins on every function
        verdict = "too few functions to tell any pair apart"
    where = f"{test.functions} functions at {ranking.title}"
    report.findings.append(
        f"Across {where}: Friedman p = {test.p_value:.2g}; by Wilcoxon with Holm, {verdict}."
    )
    draw = partial(
        draw_critical_difference, ranks=ranks, difference=test.critical_difference, problems=where
    )
    caption = (
        f"Mean ranks over {where}. A bar joins algorithms that Nemenyi's test cannot tell apart."
    )
    name = f"critical_difference_d{ranking.labels['dim']}"
    report.plots.append(Plot(name, caption, draw, in_latex=True))


def _add_targets(report: Report, rankings: list[Ranking], with_optimum: set[str]) -> None:
    rows, decades = list[Row](), list[Row]()
    for ranking in rankings:
        shares = ranking.targets_reached(with_optimum)
        for algorithm, (marks, share) in shares.items():
            points = dict(zip(marks.tolist(), share.tolist(), strict=True))
            own = {**ranking.labels, "algorithm": algorithm}
            rows += [own | {"evaluations": n, "share_percent": part} for n, part in points.items()]
            decades.append(own | _by_decade(points) | {"in_the_end": points[max(points)]})
        if shares and len(ranking.labels) == 1:
            draw = partial(draw_targets, shares=shares, title=ranking.title)
            caption = f"The share of targets reached at {ranking.title}: {_TARGETS}."
            name = f"targets_d{ranking.labels['dim']}"
            report.plots.append(Plot(name, caption, draw, in_latex=True))
    if rows:
        report.csv_files["targets"] = Table.of("Targets", rows)
        columns = max((list(row) for row in decades), key=len)
        table = Table.of("Targets reached (%), by evaluations", decades, columns)
        formats = {name: ".1f" for name in columns if name not in rankings[0].labels}
        report.tables.append(table.styled(formats, f"The targets are {_TARGETS}."))


def _by_decade(points: Mapping[int, float]) -> Row:
    return {f"{10**power:,}": points[10**power] for power in range(3, 19) if 10**power in points}


def _export(report: Report, name: str, title: str, rows: Iterable[Row]) -> Table:
    """Add the rows to the report as a CSV file and as a key of the JSON."""
    table = report.csv_files[name] = Table.of(title, rows)
    report.data[name] = table.rows
    return table
