"""What `run` and `bench cec` both say about their trials."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from etvsched.experiment.statistics import samples as statistics
from etvsched.experiment.statistics.curves import Curve, combine_curves
from etvsched.experiment.store.manifest import CaseEntry
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.contents.fairness import caveats_of_batch
from etvsched.report.contents.wording import describe, swept
from etvsched.report.document import Report
from etvsched.report.table import Row, Table
from etvsched.wording import listed

FILES = ("trials.csv", "summary.csv", "comparisons.csv", "convergence.csv")
SWEEP_CAPTION = "Each swept setting: a dot is the mean at one point of the grid, a line their mean."

_TRIAL_FIELDS = {
    **{name: attrgetter(name) for name in ("algorithm", "run", "seed", "result")},
    **{name: attrgetter(f"search.{name}") for name in ("convergence_iteration", "evaluations")},
    "seconds": attrgetter("seconds"),
}


@dataclass(frozen=True)
class Contest:
    """The algorithms' finished runs on one case."""

    case: CaseEntry
    runs: Mapping[str, Sequence[Record]]

    @cached_property
    def costs(self) -> dict[str, list[float]]:
        return {name: [run.result for run in runs] for name, runs in self.runs.items()}

    @cached_property
    def means(self) -> dict[str, float]:
        return {name: statistics.mean(costs) for name, costs in self.costs.items()}

    @cached_property
    def curves(self) -> dict[str, Curve]:
        return {name: combine_curves(runs) for name, runs in self.runs.items()}

    @cached_property
    def comparisons(self) -> list[statistics.Comparison]:
        return statistics.compare(self.costs)

    def mean_of(self, algorithm: str, field: str) -> float:
        return statistics.mean(list(map(_TRIAL_FIELDS[field], self.runs[algorithm])))

    def verdict(self) -> str:
        order = sorted(self.runs, key=self.means.__getitem__)
        return who_beats_whom(order, [(*pair[:2], pair.better) for pair in self.comparisons])


def who_beats_whom(order: Sequence[str], pairs: Sequence[tuple[str, str, str]]) -> str:
    """Each pair has two algorithms, and then the significantly better one or nothing."""
    winners: dict[tuple[str, ...], list[str]] = {}
    for name in order:
        if beaten := tuple(b if a == name else a for a, b, better in pairs if better == name):
            winners.setdefault(beaten, []).append(name)
    claims = [
        f"{listed(names)} beat{'s' * (len(names) == 1)} {listed(beaten)}"
        for beaten, names in winners.items()
    ]
    return "; ".join(claims) or "no algorithm is better than another"


def contests_of(results: Results) -> list[Contest]:
    contests = (Contest(case, results.by_algorithm(case)) for case in results.manifest.cases)
    return [contest for contest in contests if contest.runs]


def verdicts(contests: list[Contest]) -> list[str]:
    """The lines under a table that say who is significantly better."""
    test = f"Mann–Whitney with Holm's correction, p < {statistics.SIGNIFICANCE}"
    lines: list[str] = []
    for contest in contests:
        case = [str(contest.case.labels.get("function", "")), describe(swept(contest.case))]
        where = f" for {', '.join(filter(None, case))}" if any(case) else ""
        if len(contest.runs) > 1:
            lines.append(f"Significant{where}{'' if lines else f' ({test})'}: {contest.verdict()}.")
    return lines


def add_trials(report: Report, results: Results, contests: list[Contest], summary: Table) -> None:
    """Add the files of `FILES`, their data, and the caveats of a batch."""
    labels = list(contests[0].case.labels)
    pairs = [{**c.case.labels, **pair._asdict()} for c in contests for pair in c.comparisons]
    trials = list(_trial_rows(contests))
    report.csv_files |= {
        "trials": Table.of("Trials", trials),
        "summary": summary,
        "comparisons": Table.of("Tests", pairs, [*labels, *statistics.Comparison._fields]),
        "convergence": Table.of("Convergence", _curve_rows(contests)),
    }
    report.data |= {
        "summary": summary.rows,
        "comparisons": pairs,
        "trials": [{k: v for k, v in row.items() if k != "route"} for row in trials],
    }
    report.caveats += caveats_of_batch(results)


def _trial_rows(contests: list[Contest]) -> Iterator[Row]:
    for contest in contests:
        for run in (run for runs in contest.runs.values() for run in runs):
            row = {**contest.case.labels, **{name: of(run) for name, of in _TRIAL_FIELDS.items()}}
            yield {**row, "route": list(run.route.ids)} if run.route.ids else row


def _curve_rows(contests: list[Contest]) -> Iterator[Row]:
    for contest in contests:
        for algorithm, curve in contest.curves.items():
            for point in zip(*(column.tolist() for column in curve), strict=True):
                values = dict(zip(Curve._fields, point, strict=True))
                yield {**contest.case.labels, "algorithm": algorithm, **values}
