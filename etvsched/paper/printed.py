"""The paper's tables as printed, misprints included."""

import csv
from functools import cache
from importlib import resources

Values = dict[str, float]  # by the name that our own tables give the column

TABLE_OF_DIMENSION = {60: 2, 80: 3, 100: 4}
TABLE_OF_ALGORITHM = {"pso": 6, "abc": 7, "pfdabc": 8, "rmdabc": 9}


@cache
def function_results() -> dict[tuple[int, str, str], Values]:
    """Tables 2–4, by dimension, function and algorithm."""
    return {
        (int(row.pop("dim")), row.pop("function"), row.pop("algorithm")): _values(row)
        for row in _read("function_results")
    }


@cache
def scheduling_results() -> dict[str, Values]:
    """Table 10, by algorithm."""
    return {row.pop("algorithm"): _values(row) for row in _read("scheduling_results")}


@cache
def runs() -> dict[tuple[str, int], Values]:
    """Tables 6a–9a, by algorithm and run."""
    return {(row.pop("algorithm"), int(row.pop("run"))): _values(row) for row in _read("runs")}


@cache
def allocation() -> dict[tuple[str, str], list[str]]:
    """Tables 6b–9b: the task ids, by algorithm and gate."""
    return {(row["algorithm"], row["gate"]): row["tasks"].split() for row in _read("allocation")}


@cache
def routes() -> dict[str, list[str]]:
    """The route under each of Tables 6–9."""
    return {row["algorithm"]: row["route"].split() for row in _read("routes")}


def _read(name: str) -> list[dict[str, str]]:
    file = resources.files("etvsched.paper") / "tables" / f"{name}.csv"
    return list(csv.DictReader(file.read_text("utf-8").splitlines()))


def _values(row: dict[str, str]) -> Values:
    return {name: float(text) for name, text in row.items()}
