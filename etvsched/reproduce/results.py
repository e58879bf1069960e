"""The trials under one set of rules, arranged as the paper's tables are."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from etvsched.errors import InputError
from etvsched.experiment.store.results import MANIFEST, Results, read_manifest, read_records
from etvsched.model.scenario import Scenario
from etvsched.report.contents.trials import CaseRuns, runs_by_case
from etvsched.report.table import Row

RULES = "standard", "published"  # the values of `solver.rules`, each with a folder of its own
EXPERIMENTS = {  # by the name of its result folder in there, the quickest first
    "scheduling": "Tables 5–10 and Figure 2",
    "figure1": "Figure 1",
    "functions": "Tables 1–4",
}

ByProblem = dict[tuple[Any, Any], CaseRuns]  # by dimension and function


@dataclass(frozen=True)
class PaperResults:
    """The runs of Tables 2–4 (`functions`), Figure 1 (`schaffer`) and Tables 6–10."""

    functions: ByProblem
    schaffer: ByProblem
    scheduling: CaseRuns
    optimum: float  # of `scheduling`, proven, in seconds
    scenario: Scenario  # of `scheduling`
    function_table: list[Row]  # the rows of Table 1
    runs: int

    @classmethod
    def read(cls, folder: Path, rules: str, runs: int) -> "PaperResults":
        """Read the first `runs` runs under these rules from a reproduction's folder."""
        functions, figure1, scheduling = (
            _finished(folder / rules / experiment, runs)
            for experiment in ("functions", "figure1", "scheduling")
        )
        (group,) = runs_by_case(scheduling)
        exact = scheduling.exact(group.case)
        if not (exact and exact.proof.optimal):
            raise InputError(f"{folder} lacks the proven optimum; repeat the command that made it")
        by_problem = _by_problem(functions), _by_problem(figure1)
        (scenario,) = scheduling.manifest.scenarios.values()
        table = [function.model_dump() for function in functions.manifest.functions]
        return cls(*by_problem, group, exact.result, scenario, table, runs)


def _finished(folder: Path, runs: int) -> Results:
    """A folder's results. Missing trials are an error: a verdict on the rest would mislead."""
    if (folder / MANIFEST).exists():
        manifest = read_manifest(folder).model_copy(update={"runs": runs})
        results = Results.of(manifest, read_records(folder))
        cells = [(case, name) for case in manifest.cases for name in manifest.algorithms]
        if all(len(results.runs(*cell)) == runs for cell in cells):
            return results
    raise InputError(f"{folder} lacks trials; `etvsched reproduce` will run the rest")


def _by_problem(results: Results) -> ByProblem:
    return {(c.case.labels["dim"], c.case.labels["function"]): c for c in runs_by_case(results)}
