"""What `run` and `bench cec` both say about their trials."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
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
BAND_CAPTION = "median run, in a band from the best run to the worst."
BOXES_CAPTION = (
    "Figure 2: each run's result. A box holds the middle half, with a line at the median."
)

_TRIAL_FIELDS = {
    **{name: attrgetter(name) for name in ("algorithm", "run", "seed", "result")},
    **{name: attrgetter(f"search.{name}") for name in ("convergence_iteration", "evaluations")},
    "seconds": attrgetter("seconds"),
}


@dataclass(frozen=True)
class CaseRuns:
    """The finished runs on one case. `runs`, `costs`, `means` and `curves` are by algorithm."""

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
        """The Mann–Whitney test of each pair of algorithms."""
        return statistics.compare(self.costs)

    def not_beaten_by(self, algorithm: str) -> list[str]:
        """The other algorithms that this one is not significantly better than."""
        beaten = _beaten_by(algorithm, self.comparisons)
        return [name for name in self.runs if name != algorithm and name not in beaten]

    def mean_of(self, algorithm: str, field: str) -> float:
        """The mean of a column of trials.csv over an algorithm's runs."""
        return statistics.mean(list(map(_TRIAL_FIELDS[field], self.runs[algorithm])))

    def summary(self, algorithm: str, columns: Iterable[str]) -> Row:
        """The named statistics of an algorithm's runs, as a row of a summary table."""
        costs = self.costs[algorithm]
        values = {
            "runs": len(costs),
            **dict.fromkeys(("min", "best"), min(costs)),
            "max": max(costs),
            "mean": self.means[algorithm],
            "variance": statistics.variance(costs),
            "std": statistics.std(costs),
            "mean_iteration": self.mean_of(algorithm, "convergence_iteration"),
            "mean_evaluations": self.mean_of(algorithm, "evaluations"),
            "mean_seconds": self.mean_of(algorithm, "seconds"),
            "min_seconds": min(run.seconds for run in self.runs[algorithm]),
        }
        return {name: values[name] for name in columns}


def who_beats_whom(scores: Mapping[str, float], pairs: Sequence[tuple]) -> str:
    """The significant differences as "a and b beat c; …", from the lowest score up.

    A pair begins with two algorithms, and ends with the significantly better one or "".
    """
    winners: dict[tuple[str, ...], list[str]] = {}
    for name in sorted(scores, key=scores.__getitem__):
        if beaten := _beaten_by(name, pairs):
            winners.setdefault(beaten, []).append(name)
    claims = [
        f"{listed(names)} beat{'s' * (len(names) == 1)} {listed(beaten)}"
        for beaten, names in winners.items()
    ]
    return "; ".join(claims) or "no pair differs"


def _beaten_by(name: str, pairs: Sequence[tuple]) -> tuple[str, ...]:
    """The algorithms that this one is significantly better than."""
    return tuple(b if a == name else a for a, b, *_, better in pairs if better == name)


def runs_by_case(results: Results) -> list[CaseRuns]:
    """The runs of each case that has any."""
    groups = (CaseRuns(case, results.by_algorithm(case)) for case in results.manifest.cases)
    return [group for group in groups if group.runs]


def verdicts(groups: list[CaseRuns]) -> list[str]:
    """The lines under a table that say who is significantly better."""
    test = f"Mann–Whitney with Holm's correction, p < {statistics.SIGNIFICANCE}"
    lines: list[str] = []
    for group in groups:
        case = [str(group.case.labels.get("function", "")), describe(swept(group.case))]
        where = f" for {', '.join(filter(None, case))}" if any(case) else ""
        if len(group.runs) > 1:
            verdict = who_beats_whom(group.means, group.comparisons)
            lines.append(f"Significant{where}{'' if lines else f' ({test})'}: {verdict}.")
    return lines


def add_trials(report: Report, results: Results, groups: list[CaseRuns], rows: list[Row]) -> None:
    """Add the files of `FILES`, their data, and a batch's caveats. `rows` are the summary."""
    labels, summary = list(groups[0].case.labels), Table.of("Summary", rows)
    pairs = [{**c.case.labels, **pair._asdict()} for c in groups for pair in c.comparisons]
    trials = list(trial_rows(groups))
    report.csv_files |= {
        "trials": Table.of("Trials", trials),
        "summary": summary,
        "comparisons": Table.of("Tests", pairs, [*labels, *statistics.Comparison._fields]),
        "convergence": Table.of("Convergence", _curve_rows(groups)),
    }
    report.data |= {
        "summary": summary.rows,
        "comparisons": pairs,
        "trials": [{k: v for k, v in row.items() if k != "route"} for row in trials],
    }
    report.caveats += caveats_of_batch(results)


def trial_rows(groups: list[CaseRuns]) -> Iterator[Row]:
    """The rows of trials.csv."""
    for group in groups:
        for run in (run for runs in group.runs.values() for run in runs):
            row = {**group.case.labels, **{name: of(run) for name, of in _TRIAL_FIELDS.items()}}
            yield {**row, "route": list(run.route.ids)} if run.route.ids else row


def _curve_rows(groups: list[CaseRuns]) -> Iterator[Row]:
    for group in groups:
        for algorithm, curve in group.curves.items():
            for point in zip(*(column.tolist() for column in curve), strict=True):
                values = dict(zip(Curve._fields, point, strict=True))
                yield {**group.case.labels, "algorithm": algorithm, **values}
