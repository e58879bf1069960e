"""Caveats on a comparison of algorithms."""

from collections import Counter
from collections.abc import Iterator
from statistics import fmean

from etvsched.algorithms import evaluations_of_abc, is_own
from etvsched.experiment.statistics.samples import fewest_runs, gap_percent
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.wording import count

_UNEQUAL_WORK = 1.5  # the ratio of evaluations from which a comparison gets a caveat


def too_few_runs(runs: int, rivals: int, noun: str) -> list[str]:
    """A note, if no test between this many rivals can succeed. `noun` says what they are."""
    if rivals < 2 or runs >= (needed := fewest_runs(rivals)):
        return []
    return [
        f"With {count(runs, 'run')} each, no difference between {rivals} {noun} "
        f"can be significant. That takes --runs {needed} or more."
    ]


def caveats_of_batch(results: Results) -> list[str]:
    """Notes on budgets, points out of bounds, and identical, too few or unfinished trials."""
    manifest = results.manifest
    by_case = [(case, results.by_algorithm(case)) for case in manifest.cases]
    records = [run for _, runs in by_case for own in runs.values() for run in own]
    caveats = [*_budget_caveats(manifest, by_case), *_bounds_caveats(records)]
    caveats += _repeat_caveats(results, by_case)
    algorithms = len(manifest.algorithms)
    caveats += too_few_runs(manifest.runs, algorithms, "algorithms on one problem")
    if len(records) < (planned := len(manifest.cases) * algorithms * manifest.runs):
        caveats.append(
            f"Only {len(records):,} of {planned:,} trials have finished. "
            "The command that began them will run the rest."
        )
    return caveats


def _budget_caveats(
    manifest: Manifest, by_case: list[tuple[CaseEntry, dict[str, list[Record]]]]
) -> Iterator[str]:
    ratio, early = 1.0, set[str]()
    for case, runs in by_case:
        if _seconds(manifest, case):
            continue
        used = {name: fmean(run.search.evaluations for run in own) for name, own in runs.items()}
        early |= {name for name in used if is_own(name) and used[name] < _budget(manifest, case)}
        if counts := [used[name] for name in used.keys() - early]:
            ratio = max(ratio, max(counts) / min(counts))
    if any(_seconds(manifest, case) for case, _ in by_case):
        yield (
            "solver.seconds gave each trial the same time, not the same work. Such trials depend "
            "on the machine, and do not repeat exactly. trials.csv has the evaluations of each."
        )
    if ratio >= _UNEQUAL_WORK:
        yield (
            f"At equal iterations, one algorithm made up to {ratio:,.{int(ratio < 10)}f} times the "
            "evaluations of another. Use --evaluations N to compare at equal work."
        )
    for name in sorted(early):
        yield f"{name} returned before its budget was spent; trials.csv has what each run used."


def _seconds(manifest: Manifest, case: CaseEntry) -> object:
    return case.labels.get("solver.seconds", manifest.settings["solver"].get("seconds"))


def _repeat_caveats(
    results: Results, by_case: list[tuple[CaseEntry, dict[str, list[Record]]]]
) -> Iterator[str]:
    """Runs that agree in their whole curve and their solution are one sample, not several."""
    repeating = set()
    for case, runs in by_case:
        exact = results.exact(case)
        for name in filter(is_own, runs):
            traces = [
                (run.search.curve.tobytes(), run.search.x.tobytes(), tuple(run.route.ids))
                for run in runs[name]
                if not exact or gap_percent(run.result, exact.result)  # any run may find the best
            ]
            repeating |= {name} if len(set(traces)) < len(traces) else set()
    for name in sorted(repeating):
        yield (
            f"Some trials of {name} are identical, so its spread and its tests mean little. "
            "If it is meant to be random, draw its numbers from its seed."
        )


def _budget(manifest: Manifest, case: CaseEntry) -> int:
    """The evaluations that a user's algorithm may make in this case."""
    solver = manifest.settings["solver"]
    work = (case.labels.get(f"solver.{key}") or solver[key] for key in ("swarm_size", "iterations"))
    return case.evaluations or evaluations_of_abc(*map(int, work))


def _bounds_caveats(records: list[Record]) -> Iterator[str]:
    outside, used = Counter[str](), Counter[str]()
    for run in records:
        outside[run.algorithm] += run.search.outside
        used[run.algorithm] += run.search.evaluations
    for name, points in (+outside).items():
        yield (
            f"{name} spent {100 * points / used[name]:.3g}% of its evaluations outside the bounds, "
            "where the cost is infinite."
        )
