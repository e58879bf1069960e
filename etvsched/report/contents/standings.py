"""What `bench cec` says across its functions: ranks, tests, wins and losses, and targets."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.experiment.statistics import across_functions, targets
from etvsched.experiment.statistics.samples import SIGNIFICANCE, mean_ranks
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.report.contents.trials import Contest, who_beats_whom
from etvsched.report.contents.wording import describe, swept
from etvsched.report.document import Plot, Report
from etvsched.report.figures.critical_difference import draw_critical_difference
from etvsched.report.figures.targets import draw_targets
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
class Standing:
    """The same algorithms on each function, at one dimension and one point of a sweep."""

    labels: Row
    contests: list[Contest]

    @cached_property
    def means(self) -> across_functions.Means:
        return [contest.means for contest in self.contests]

    @cached_property
    def ranks(self) -> dict[str, float]:
        return mean_ranks(self.means)

    @cached_property
    def friedman(self) -> across_functions.Friedman:
        return across_functions.friedman(self.means)

    @property
    def place(self) -> str:
        return "D" + describe(self.labels).removeprefix("dim")

    def pairs(self) -> list[Row]:
        tally = Counter(
            (*pair[:2], pair.better) for contest in self.contests for pair in contest.comparisons
        )
        return [
            {"algorithm_a": a, "algorithm_b": b}
            | {"wins": tally[a, b, a], "ties": tally[a, b, ""], "losses": tally[a, b, b]}
            | {"p_value": p_value, "p_holm": p_holm, "better": better}
            for a, b, p_value, p_holm, better in across_functions.paired_tests(self.means)
        ]

    def shares(self, with_optimum: set[str]) -> dict[str, tuple[Ints, Floats]]:
        """Each algorithm's evaluations, and the percentage of targets that it reached by each."""
        known = [c for c in self.contests if c.case.labels["function"] in with_optimum]
        curves = {
            name: [run.search.curve for contest in known for run in contest.runs[name]]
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
    plots = (
        f"{kind}_d{case.labels['dim']}.png"
        for case in manifest.cases
        for kind in ("critical_difference", "targets")
    )
    return [*(f"{name}.csv" for name in _CSV_FILES), *dict.fromkeys(plots)]


def add_standings(report: Report, manifest: Manifest, contests: list[Contest]) -> None:
    standings = _standings(contests)
    _add_ranks(report, standings)
    if tested := [s for s in standings if len(s.contests) > 1 and len(s.ranks) > 1]:
        _add_tests(report, tested)
    # A suite's result is an error already, and a built-in function's minimum is 0.
    with_optimum = {entry.function for entry in manifest.functions if entry.minimum is not None}
    _add_targets(report, standings, with_optimum)


def _standings(contests: list[Contest]) -> list[Standing]:
    """A function that some algorithm has yet to run on is left out."""
    names = max((contest.runs.keys() for contest in contests), key=len)
    groups: dict[tuple, list[Contest]] = {}
    for contest in contests:
        if contest.runs.keys() == names:
            groups.setdefault(tuple(_group_of(contest.case).items()), []).append(contest)
    return [Standing(dict(labels), group) for labels, group in groups.items()]


def _group_of(case: CaseEntry) -> Row:
    return {"dim": case.labels["dim"], **swept(case)}


def _add_ranks(report: Report, standings: list[Standing]) -> None:
    rows = [
        {**standing.labels, "algorithm": algorithm, "mean_rank": rank}
        for standing in standings
        for algorithm, rank in standing.ranks.items()
    ]
    _keep(report, "ranks", "Ranks", rows)
    means, names = [row for s in standings for row in s.means], list(standings[0].ranks)
    problems = count(len(means), "problem")
    if len(names) == 1:
        report.findings.append(f"{listed(names)} ran on {problems}.")
        return
    wide = [{**standing.labels, **standing.ranks} for standing in standings]
    table = Table.of("Mean rank across the functions; 1 is best", wide)
    report.tables.append(table.styled(dict.fromkeys(names, ".2f")))
    overall = mean_ranks(means)
    order = [f"{name} {overall[name]:.2f}" for name in sorted(overall, key=overall.__getitem__)]
    report.findings.append(f"Mean rank over {problems}, best first: {', '.join(order)}.")


def _add_tests(report: Report, standings: list[Standing]) -> None:
    rows = [{**standing.labels, **standing.friedman._asdict()} for standing in standings]
    table = _keep(report, "friedman", "Friedman's test: do the mean ranks differ at all?", rows)
    note = f"The critical difference between two mean ranks is Nemenyi's, at p < {SIGNIFICANCE}."
    report.tables.append(table.styled(_P_VALUES, note))

    rows = []
    for standing in standings:
        pairs = standing.pairs()
        rows += [{**standing.labels, **pair} for pair in pairs]
        if len(standing.labels) == 1:  # a sweep would have too many
            _add_verdict(report, standing, pairs)
    table = _keep(report, "pairwise", "Pairs of algorithms across the functions", rows)
    report.tables.append(table.styled(_P_VALUES, *_PAIRS_NOTES))


def _add_verdict(report: Report, standing: Standing, pairs: list[Row]) -> None:
    ranks, test = standing.ranks, standing.friedman
    verdict = who_beats_whom(
        sorted(ranks, key=ranks.__getitem__),
        [(pair["algorithm_a"], pair["algorithm_b"], pair["better"]) for pair in pairs],
    )
    if len(pairs) * 2 / 2**test.functions >= SIGNIFICANCE:  # even if one wins on every function
        verdict = "too few functions to tell any pair apart"
    where = f"{test.functions} functions at {standing.place}"
    report.findings.append(
        f"Across {where}: Friedman p = {test.p_value:.2g}; by Wilcoxon with Holm, {verdict}."
    )
    draw = partial(
        draw_critical_difference, ranks=ranks, difference=test.critical_difference, problems=where
    )
    caption = (
        f"Mean ranks over {where}. A bar joins algorithms that Nemenyi's test cannot tell apart."
    )
    name = f"critical_difference_d{standing.labels['dim']}"
    report.plots.append(Plot(name, caption, draw, in_latex=True))


def _add_targets(report: Report, standings: list[Standing], with_optimum: set[str]) -> None:
    rows, decades = list[Row](), list[Row]()
    for standing in standings:
        shares = standing.shares(with_optimum)
        for algorithm, (marks, share) in shares.items():
            points = dict(zip(marks.tolist(), share.tolist(), strict=True))
            own = {**standing.labels, "algorithm": algorithm}
            rows += [own | {"evaluations": n, "share_percent": part} for n, part in points.items()]
            decades.append(own | _by_decade(points) | {"in_the_end": points[max(points)]})
        if shares and len(standing.labels) == 1:
            draw = partial(draw_targets, shares=shares, title=standing.place)
            caption = f"The share of targets reached at {standing.place}: {_TARGETS}."
            name = f"targets_d{standing.labels['dim']}"
            report.plots.append(Plot(name, caption, draw, in_latex=True))
    if rows:
        report.csv_files["targets"] = Table.of("Targets", rows)
        columns = max((list(row) for row in decades), key=len)
        table = Table.of("Targets reached (%), by evaluations", decades, columns)
        formats = {name: ".1f" for name in columns if name not in standings[0].labels}
        report.tables.append(table.styled(formats, f"The targets are {_TARGETS}."))


def _by_decade(points: Mapping[int, float]) -> Row:
    return {f"{10**power:,}": points[10**power] for power in range(3, 19) if 10**power in points}


def _keep(report: Report, name: str, title: str, rows: Iterable[Row]) -> Table:
    """As a CSV file and a key of the JSON."""
    table = report.csv_files[name] = Table.of(title, rows)
    report.data[name] = table.rows
    return table
