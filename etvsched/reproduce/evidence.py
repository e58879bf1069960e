"""The trials under one set of rules, arranged as the paper's tables are."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from etvsched.errors import InputError
from etvsched.experiment.store.results import MANIFEST, Results, read_manifest, read_records
from etvsched.report.contents.trials import Contest, contests_of
from etvsched.reproduce.parts import Part

ByProblem = dict[tuple[Any, Any], Contest]  # by dimension and function


@dataclass(frozen=True)
class Evidence:
    functions: ByProblem
    schaffer: ByProblem
    scheduling: Contest
    optimum: float  # of the scheduling problem
    function_results: Results
    scheduling_results: Results

    @classmethod
    def read(cls, whole: Path, rules: str, runs: int) -> "Evidence":
        functions, figure1, scheduling = (
            _finished(Part(rules, experiment).folder_in(whole), runs)
            for experiment in ("functions", "figure1", "scheduling")
        )
        (contest,) = contests_of(scheduling)
        exact = scheduling.exact(contest.case)
        if not (exact and exact.proof.optimal):
            raise InputError(f"{whole} lacks the proven optimum; repeat the command that made it")
        by_problem = _by_problem(functions), _by_problem(figure1)
        return cls(*by_problem, contest, exact.result, functions, scheduling)

    @property
    def runs(self) -> int:
        return self.scheduling_results.manifest.runs


def _finished(folder: Path, runs: int) -> Results:
    """A verdict on some of the trials would mislead."""
    if (folder / MANIFEST).exists():
        manifest = read_manifest(folder).model_copy(update={"runs": runs})
        results = Results.of(manifest, read_records(folder))
        cells = [(case, name) for case in manifest.cases for name in manifest.algorithms]
        if all(len(results.runs(*cell)) == runs for cell in cells):
            return results
    raise InputError(f"{folder} lacks trials; `etvsched reproduce` will run the rest")


def _by_problem(results: Results) -> ByProblem:
    return {(c.case.labels["dim"], c.case.labels["function"]): c for c in contests_of(results)}
