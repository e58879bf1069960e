"""The paper's tables: ours under each set of rules, and the printed values."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any

from etvsched.experiment.statistics import samples as statistics
from etvsched.paper import printed
from etvsched.report.contents.schedules import task_rows, tasks_by_gate
from etvsched.report.contents.trials import Contest
from etvsched.report.table import Row, Table
from etvsched.reproduce.evidence import Evidence

ByRules = Mapping[str, Evidence]

_MISPRINTS = {
    80: "The printed fdABC mean for Bent Cigar looks like a misprint of 9.5e-251.",
    100: "ABC's printed Rosenbrock and Rastrigin rows cannot be right: the best exceeds the mean.",
}
_FUNCTION_FIGURES = {"mean": ".3e", "best": ".3e", "variance": ".1e", "mean_seconds": ".2f"}
_SCHEDULING_FIGURES = {"min": ".2f", "max": ".2f", "mean": ".2f", "mean_iteration": ".0f"}


def table_1(evidence: Evidence) -> Table:
    rows = [function.model_dump() for function in evidence.function_results.manifest.functions]
    table = Table.of("Table 1: the functions", rows)
    return table.styled(dict.fromkeys(table.columns, "g"))


def tables_2_to_4(by_rules: ByRules) -> dict[int, Table]:
    rows: dict[int, list[Row]] = {dim: [] for dim in printed.TABLE_OF_DIMENSION}
    for (dim, function, name), theirs in printed.function_results().items():
        ours = {rules: _figures(e.functions[dim, function], name) for rules, e in by_rules.items()}
        beside = _beside({**ours, "printed": theirs}, _FUNCTION_FIGURES)
        rows[dim].append({"function": function, "algorithm": name, **beside})
    return {
        number: Table.of(f"Table {number}: D = {dim}", rows[dim]).styled(
            _formats(by_rules, _FUNCTION_FIGURES), *filter(None, [_MISPRINTS.get(dim)])
        )
        for dim, number in printed.TABLE_OF_DIMENSION.items()
    }


def table_5(evidence: Evidence) -> Table:
    (scenario,) = evidence.scheduling_results.manifest.scenarios.values()
    return Table.of("Table 5: the tasks", task_rows(scenario.tasks))


def runs_table(by_rules: ByRules, algorithm: str) -> Table:
    sources: dict[int, dict[str, Mapping[str, float]]] = {}
    for rules, evidence in by_rules.items():
        for run in evidence.scheduling.runs[algorithm]:
            figures = {
                "result": run.result,
                "convergence_iteration": run.search.convergence_iteration,
            }
            sources.setdefault(run.run, {})[rules] = figures
    for (name, number), theirs in printed.runs().items():
        if name == algorithm:
            sources.setdefault(number, {})["printed"] = theirs
    formats = {"result": ".2f", "convergence_iteration": ".0f"}
    columns = _formats(by_rules, formats)
    rows = [{"run": number, **_beside(each, formats)} for number, each in sources.items()]
    title = f"Table {printed.TABLE_OF_ALGORITHM[algorithm]}a: each run of {algorithm}"
    return Table.of(title, rows, ["run", *columns]).styled(columns)


def gates_table(by_rules: ByRules, algorithm: str) -> Table:
    rows: dict[str, Row] = {}
    route: Row = {"gate": "whole route"}
    for rules, evidence in by_rules.items():
        (scenario,) = evidence.scheduling_results.manifest.scenarios.values()
        best = min(evidence.scheduling.runs[algorithm], key=attrgetter("result"))
        route[rules] = list(best.route.ids)
        for gate, ids in tasks_by_gate(scenario.terminal, best).items():
            rows.setdefault(gate, {"gate": gate})[rules] = ids
    for gate, row in rows.items():
        row["printed"] = printed.allocation().get((algorithm, gate), [])
    route["printed"] = printed.routes()[algorithm]
    used = [row for row in rows.values() if any(row[source] for source in [*by_rules, "printed"])]
    number = printed.TABLE_OF_ALGORITHM[algorithm]
    return Table.of(f"Table {number}b: the best route of {algorithm}, by gate", [*used, route])


def table_10(by_rules: ByRules) -> Table:
    first, rows = next(iter(by_rules.values())), []
    for name in first.scheduling.runs:
        ours = {rules: _figures(evidence.scheduling, name) for rules, evidence in by_rules.items()}
        sources = {**ours, "printed": printed.scheduling_results().get(name, {})}
        rows += [{"algorithm": name, "source": key, **own} for key, own in sources.items() if own]
    title = "Table 10: total time (s), and the iteration of the last gain"
    return Table.of(title, rows, ["algorithm", "source", *_SCHEDULING_FIGURES]).styled(
        _SCHEDULING_FIGURES,
        f"The proven optimum is {first.optimum:.2f} s. The rules do not affect PSO.",
    )


def without_seconds(table: Table) -> Table:
    """They are of other programs on other machines, and a page has no room for them."""
    columns = [name for name in table.columns if "seconds" not in name]
    return Table.of(table.title, table.rows, columns).styled(table.formats, *table.notes)


def _figures(contest: Contest, algorithm: str) -> dict[str, Any]:
    costs = contest.costs[algorithm]
    return {
        **dict.fromkeys(("min", "best"), min(costs)),
        "max": max(costs),
        "mean": contest.means[algorithm],
        "variance": statistics.variance(costs),
        "mean_seconds": contest.mean_of(algorithm, "seconds"),
        "mean_iteration": contest.mean_of(algorithm, "convergence_iteration"),
    }


def _beside(sources: Mapping[str, Mapping[str, Any]], figures: Mapping[str, str]) -> Row:
    return {f"{name}_{source}": sources[source].get(name) for name in figures for source in sources}


def _formats(by_rules: ByRules, figures: Mapping[str, str]) -> dict[str, str]:
    return _beside(dict.fromkeys([*by_rules, "printed"], figures), figures)
