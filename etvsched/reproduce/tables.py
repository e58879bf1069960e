"""The paper's tables: ours under each set of rules, and the printed values."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any

from etvsched.paper import printed
from etvsched.report.contents.schedules import tasks_by_gate
from etvsched.report.table import Row, Table
from etvsched.reproduce.results import PaperResults

ByRules = Mapping[str, PaperResults]

_MISPRINTS = {
    80: "The printed fdABC mean for Bent Cigar looks like a misprint of 9.5e-251.",
    100: "ABC's printed Rosenbrock and Rastrigin rows cannot be right: the best exceeds the mean.",
}
_FUNCTION_COLUMNS = {"mean": ".3e", "best": ".3e", "variance": ".1e", "mean_seconds": ".2f"}
_SCHEDULING_COLUMNS = {"min": ".2f", "max": ".2f", "mean": ".2f", "mean_iteration": ".0f"}


def tables_2_to_4(by_rules: ByRules) -> dict[int, Table]:
    """The results on the functions at each dimension, by the number of the paper's table."""
    rows: dict[int, list[Row]] = {dim: [] for dim in printed.TABLE_OF_DIMENSION}
    for (dim, function, name), theirs in printed.function_results().items():
        groups = {rules: each.functions[dim, function] for rules, each in by_rules.items()}
        ours = {rules: group.summary(name, _FUNCTION_COLUMNS) for rules, group in groups.items()}
        beside = _beside({**ours, "printed": theirs}, _FUNCTION_COLUMNS)
        rows[dim].append({"function": function, "algorithm": name, **beside})
    return {
        number: Table.of(f"Table {number}: D = {dim}", rows[dim]).styled(
            _formats(by_rules, _FUNCTION_COLUMNS), *filter(None, [_MISPRINTS.get(dim)])
        )
        for dim, number in printed.TABLE_OF_DIMENSION.items()
    }


def runs_table(by_rules: ByRules, algorithm: str) -> Table:
    """One of Tables 6a–9a: each run of an algorithm."""
    sources: dict[int, dict[str, Mapping[str, float]]] = {}
    for rules, results in by_rules.items():
        for run in results.scheduling.runs[algorithm]:
            iteration = run.search.convergence_iteration
            values = {"result": run.result, "convergence_iteration": iteration}
            sources.setdefault(run.run, {})[rules] = values
    for (name, number), theirs in printed.runs().items():
        if name == algorithm:
            sources.setdefault(number, {})["printed"] = theirs
    formats = {"result": ".2f", "convergence_iteration": ".0f"}
    columns = _formats(by_rules, formats)
    rows = [{"run": number, **_beside(each, formats)} for number, each in sources.items()]
    title = f"Table {printed.TABLE_OF_ALGORITHM[algorithm]}a: each run of {algorithm}"
    return Table.of(title, rows, ["run", *columns]).styled(columns)


def gates_table(by_rules: ByRules, algorithm: str) -> Table:
    """One of Tables 6b–9b: the tasks at each gate in an algorithm's best route."""
    rows: dict[str, Row] = {}
    route: Row = {"gate": "whole route"}
    for rules, results in by_rules.items():
        best = min(results.scheduling.runs[algorithm], key=attrgetter("result"))
        route[rules] = list(best.route.ids)
        for gate, ids in tasks_by_gate(results.scenario.terminal, best).items():
            rows.setdefault(gate, {"gate": gate})[rules] = ids
    for gate, row in rows.items():
        row["printed"] = printed.allocation().get((algorithm, gate), [])
    route["printed"] = printed.routes()[algorithm]
    used = [row for row in rows.values() if any(row[source] for source in [*by_rules, "printed"])]
    number = printed.TABLE_OF_ALGORITHM[algorithm]
    return Table.of(f"Table {number}b: the best route of {algorithm}, by gate", [*used, route])


def table_10(by_rules: ByRules) -> Table:
    """The summary of the scheduling runs."""
    first, rows = next(iter(by_rules.values())), []
    for name in first.scheduling.runs:
        ours = {
            rules: each.scheduling.summary(name, _SCHEDULING_COLUMNS)
            for rules, each in by_rules.items()
        }
        sources = {**ours, "printed": printed.scheduling_results().get(name, {})}
        rows += [{"algorithm": name, "source": key, **own} for key, own in sources.items() if own]
    title = "Table 10: total time (s), and the iteration of the last gain"
    return Table.of(title, rows, ["algorithm", "source", *_SCHEDULING_COLUMNS]).styled(
        _SCHEDULING_COLUMNS,
        f"The proven optimum is {first.optimum:.2f} s. The rules do not affect PSO.",
    )


def without_seconds(table: Table) -> Table:
    """The table without its run times, which compare different programs and machines."""
    return table.select(name for name in table.columns if "seconds" not in name)


def _beside(sources: Mapping[str, Mapping[str, Any]], columns: Mapping[str, str]) -> Row:
    return {f"{name}_{source}": sources[source].get(name) for name in columns for source in sources}


def _formats(by_rules: ByRules, columns: Mapping[str, str]) -> dict[str, str]:
    return _beside(dict.fromkeys([*by_rules, "printed"], columns), columns)
